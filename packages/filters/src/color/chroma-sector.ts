import type { ChromaSector } from "@framefarm/native";
import { type ArgumentsOf, Fault, float, optional, type Param, refine } from "@framefarm/script";

/** In 8-bit steps from neutral: 1% of the saturation of pure red, and the corner of the chroma square. */
export const ONE_PERCENT = 1.19;
const CORNER = 180;

/** From 0 up to but not including `limit`. */
export function floatBelow(limit: number): Param<number> {
  return refine(float({ min: 0, max: limit }), (value) => {
    if (value === limit) throw new Fault(`must be at least 0 and less than ${limit} (got ${value})`);
    return value;
  });
}

function positiveUpTo(limit: number): Param<number> {
  return refine(float({ min: 0, max: limit }), (value) => {
    if (value === 0) throw new Fault(`must be more than 0 and at most ${limit} (got 0)`);
    return value;
  });
}

/** The parameters that choose colours by hue, in degrees, and by saturation, in percent. */
export const sectorParams = {
  startHue: optional(floatBelow(360), 0),
  endHue: optional(positiveUpTo(360), 360),
  maxSat: optional(positiveUpTo(150), 150),
  minSat: optional(floatBelow(150), 0),
};
export type SectorArguments = ArgumentsOf<typeof sectorParams>;

export function choosesAll({ startHue, endHue, maxSat, minSat }: SectorArguments): boolean {
  return startHue === 0 && endHue === 360 && maxSat === 150 && minSat === 0;
}

/** `feather` is in percent, and `step` is an 8-bit step in sample values. */
export function chromaSector(
  { startHue, endHue, maxSat, minSat }: SectorArguments,
  feather: number,
  step: number,
): ChromaSector {
  if (minSat >= maxSat) throw new Fault(`minSat must be less than maxSat (got ${minSat} and ${maxSat})`);
  const unit = ONE_PERCENT * step;
  return {
    startHue,
    endHue,
    inner: minSat * unit,
    outer: maxSat * unit,
    feather: feather * unit,
    reach: CORNER * step,
  };
}

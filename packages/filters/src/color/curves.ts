import { type Operation, operation, type PlaneLayout, type VideoInfo } from "@framefarm/core";
import type { Curve, SampleRange } from "@framefarm/native";
import { Fault, float, type Param, refine } from "@framefarm/script";
import { equalSumDither } from "./equal-sum-dither.ts";
import { UNBOUNDED } from "./sample-range.ts";

/** For filters to vary. */
export const STRAIGHT: Curve = {
  scale: 1,
  offset: 0,
  domain: UNBOUNDED,
  exponent: 1,
  span: 1,
  base: 0,
  range: UNBOUNDED,
};

export const UNIT: SampleRange = { low: 0, high: 1 };

export function gammaParam(): Param<number> {
  return refine(float(), (value) => {
    if (value <= 0) throw new Fault(`must be more than 0 (got ${value})`);
    return value;
  });
}

const within = (value: number, { low, high }: SampleRange): number => Math.max(low, Math.min(value, high));

function tableOf({ scale, offset, domain, exponent, span, base, range }: Curve, peak: number): Uint16Array {
  const table = new Uint16Array(peak + 1);
  for (let sample = 0; sample <= peak; sample++) {
    const t = within(sample * scale + offset, domain);
    table[sample] = within((t > 0 && exponent !== 1 ? t ** exponent : t) * span + base, range);
  }
  return table;
}

/** One step from end to end; float is dithered as finely as 16 bits. */
function ditherOf({ format, height }: VideoInfo): Float32Array {
  const pattern = equalSumDither(256, (rank) => (rank - 127.5) / 256 / (format.bits === 32 ? 65_536 : 1));
  if (!(format.packed && format.family === "rgb")) return pattern;
  // AviSynth keeps packed RGB bottom up.
  return pattern.map((_, i) => pattern[16 * ((height - 1 - (i >> 4)) & 15) + (i & 15)] ?? 0);
}

/** Puts each plane that has a curve through it, rounding integers to the nearest value. */
export function curves(
  video: VideoInfo,
  curveOf: (plane: PlaneLayout) => Curve | undefined,
  dithered: boolean = false,
): Operation {
  const { bits, peak, planes } = video.format;
  const given = planes.map(curveOf);
  const rounding = bits === 32 ? 0 : 0.5;
  const each = <T>(convert: (curve: Curve) => T): (T | undefined)[] =>
    given.map((curve) => curve && convert({ ...curve, base: curve.base + rounding }));
  if (bits < 32 && !dithered) return operation("lookup", () => ({ planes: each((curve) => tableOf(curve, peak)) }));
  return operation("curve", () => ({
    planes: each((curve) => (dithered ? { ...curve, dither: ditherOf(video) } : curve)),
  }));
}

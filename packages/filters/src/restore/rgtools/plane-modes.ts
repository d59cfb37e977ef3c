import { type Operation, operation, type PixelFormat, type VideoInfo } from "@framefarm/core";
import { bool, Fault, inert, int, optional, type Param } from "@framefarm/script";
import { requireSameFormat, requireSameSize } from "../../blend/mix.ts";

/** For the first three planes; a plane without a mode passes through. */
export type PlaneModes = readonly (number | undefined)[];

/** As a chroma mode, it counts as left out. */
const UNSET = -2;

export const PLANAR: Param<boolean> = optional(bool(), false);
export const OPT: Param<unknown> = inert(int(), "vector code is chosen for the CPU, and all of it gives the same bits");

type ModeParams = { mode: Param<number>; modeU: Param<number | undefined>; modeV: Param<number | undefined> };

export function modeParams(max: number): ModeParams {
  const chroma = optional(int({ min: UNSET, max }));
  return { mode: optional(int({ min: -1, max }), 1), modeU: chroma, modeV: chroma };
}

export function requirePlanar({ packed, name }: PixelFormat, planar: boolean): void {
  if (packed && !planar) throw new Fault(`clip must be planar, unless planar=true (got ${name})`);
}

export function requireAlike(a: VideoInfo, b: VideoInfo): void {
  requireSameSize(a, b);
  requireSameFormat(a, b);
}

/** U follows Y, and V follows U. Mode 0 copies, and so does −1, which leaves a plane undefined in RgTools. */
export function spatialModes(
  format: PixelFormat,
  { mode, modeU = UNSET, modeV = UNSET, planar }: { mode: number; modeU?: number; modeV?: number; planar: boolean },
): PlaneModes {
  requirePlanar(format, planar);
  if (format.family === "rgb" && (modeU !== UNSET || modeV !== UNSET))
    throw new Fault(`modeU and modeV must be left out for ${format.name}`);
  const u = modeU === UNSET ? mode : modeU;
  return [mode, u, modeV === UNSET ? u : modeV].slice(0, format.planes.length).map((m) => (m > 0 ? m : undefined));
}

export function temporalModes(
  format: PixelFormat,
  mode: number,
  { grey, planar }: { grey: boolean; planar: boolean },
): PlaneModes {
  requirePlanar(format, planar);
  if (grey && format.family === "rgb") throw new Fault(`grey must be false for ${format.name}`);
  return grey ? [mode] : [mode, mode, mode];
}

export function stencil(
  kernel: "removeGrain" | "repair" | "median" | "temporalRepair",
  format: PixelFormat,
  modes: PlaneModes,
): Operation {
  const planes = format.planes.flatMap(({ chroma }, plane) => {
    const mode = modes[plane];
    const low = chroma && format.bits === 32 ? -0.5 : 0;
    return mode === undefined ? [] : [{ plane, mode, low, high: low + format.peak }];
  });
  return operation(kernel, () => ({ planes }));
}

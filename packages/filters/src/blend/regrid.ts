import { type Operation, operation, type PixelFormat, type VideoInfo } from "@framefarm/core";
import type { RegriddedPlane } from "@framefarm/native";

export type Window = Pick<RegriddedPlane, "left" | "top" | "width" | "height">;
export type Taps = RegriddedPlane["taps"];

/** For chroma that lies between two luma samples, and for chroma that lies on the left one. */
export const CENTRED: Taps = [0, 0.5, 0.5];
export const LEFT_SITED: Taps = [0.25, 0.5, 0.25];

/** A window of a plane, with its size multiplied by 2 to the power of each shift. */
export function rescaled(
  format: PixelFormat,
  plane: number,
  { left, top, width, height }: Window,
  [shiftX, shiftY]: readonly [number, number],
  taps: Taps = CENTRED,
): RegriddedPlane {
  const bias = format.bits === 32 ? 0 : 0.5;
  return { terms: [{ plane, weight: 1 }], bias, left, top, width, height, shiftX, shiftY, taps };
}

/**
 * Brings planes to the grids of the planes of `target`, by repeating or averaging samples. `sources` names the plane of
 * the input for each plane of the result.
 */
export function ontoGrids(from: VideoInfo, sources: readonly number[], target: PixelFormat): Operation {
  const { format, width, height } = from;
  const planes = sources.map((source, i) => {
    const { subsampleX: x = 0, subsampleY: y = 0 } = format.planes[source] ?? {};
    const shifts = [x - (target.planes[i]?.subsampleX ?? 0), y - (target.planes[i]?.subsampleY ?? 0)] as const;
    if (shifts.every((shift) => shift === 0)) return { keep: source };
    return rescaled(format, source, { left: 0, top: 0, width: width >> x, height: height >> y }, shifts);
  });
  return operation("regrid", () => ({ peak: format.peak, planes }));
}

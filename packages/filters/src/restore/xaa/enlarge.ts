import type { FilterCall } from "@framefarm/core";
import { callFilter } from "../../call-filter.ts";
import { spline } from "../../resize/impulse.ts";
import { byKernel, type Interpolator } from "./interpolators.ts";
import { mapSheet, padded, type Sheet, unpadded } from "./sheet.ts";

/** Deinterlacers bend lines within this many rows of the border. */
export const BORDER = 4;

const smoothly = byKernel(spline(3));

/** Applies a change of rows to the columns, with the left one on top. */
export function sideways(call: FilterCall, sheet: Sheet, change: (turned: Sheet) => Sheet): Sheet {
  const turn = (from: Sheet, filter: string): Sheet => {
    return { ...mapSheet(from, (video) => callFilter(call, filter, [video])), x: from.y, y: from.x };
  };
  return turn(change(turn(sheet, "TurnRight")), "TurnLeft");
}

/** Row i becomes row 2i or, unless `top`, row 2i + 1. */
export function doubled(call: FilterCall, sheet: Sheet, interpolate: Interpolator, top: boolean): Sheet {
  const rows = { top, doubling: true };
  const { start, length, siting } = sheet.y;
  const mask = sheet.mask && smoothly({ ...sheet, video: sheet.mask }, rows);
  return {
    ...sheet,
    video: interpolate(sheet, rows),
    mask: mask && callFilter(call, "mt_binarize", [mask]),
    y: { start: 2 * start - siting + (top ? 0 : 1), length: 2 * length, siting },
  };
}

export interface Enlargement {
  readonly interpolate: Interpolator;
  /** Powers of 2. */
  readonly factorX: number;
  readonly factorY: number;
  readonly padding: boolean;
  /** Keeps the first column in place, and so left-sited chroma on its luma. Otherwise the shift stays at half a sample. */
  readonly keepLeft: boolean;
}

export function enlarged(call: FilterCall, source: Sheet, how: Enlargement): Sheet {
  const { interpolate, factorX, factorY, padding, keepLeft } = how;
  const across = padding && factorX > 1 ? BORDER >> source.plane.subsampleX : 0;
  const down = padding && factorY > 1 ? BORDER >> source.plane.subsampleY : 0;
  const margins = { left: across, right: across, top: down, bottom: down };
  let sheet = padded(source, margins);
  for (let reached = 1; reached < Math.max(factorX, factorY); reached *= 2) {
    const first = reached === 1;
    if (reached < factorX)
      sheet = sideways(call, sheet, (turned) => doubled(call, turned, interpolate, first || keepLeft));
    if (reached < factorY) sheet = doubled(call, sheet, interpolate, first);
  }
  return unpadded(sheet, margins, factorX, factorY);
}

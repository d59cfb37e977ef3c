import type { FilterCall, Video } from "@framefarm/core";
import { callFilter } from "../../call-filter.ts";
import { type Impulse, spline } from "../../resize/impulse.ts";
import { BORDER, doubled, enlarged, sideways } from "./enlarge.ts";
import type { Interpolator } from "./interpolators.ts";
import { fitted, padded, type Sheet, type Size, unpadded } from "./sheet.ts";
import type { Antialiasing } from "./xaa-mode.ts";

export interface Doubler {
  readonly interpolate: Interpolator;
  readonly padding: boolean;
}

/** What the steps work with. */
export interface Toolkit {
  readonly call: FilterCall;
  readonly up: Impulse | Doubler;
  readonly down: Impulse;
  /** Where EEDI3 is to work; undefined for everywhere. */
  readonly eediMask: (video: Video) => Video | undefined;
}

const SPLINE36 = spline(3);

/** Doubling stops once a kernel has to enlarge by less than half. */
function factorFor(from: number, to: number): number {
  return to <= from ? 1 : to > 6 * from - 4 ? 8 : to > 3 * from - 4 ? 4 : 2;
}

/** With `mayShift`, a result that doubling alone has brought to the size is left off centre, for a later step to fit. */
export function scaled({ call, up, down, eediMask }: Toolkit, sheet: Sheet, size: Size, mayShift = false): Sheet {
  const { video } = sheet;
  if (size.width <= video.width && size.height <= video.height) return fitted(sheet, size, down);
  if (!("interpolate" in up)) return fitted(sheet, size, up);
  const factors = { factorX: factorFor(video.width, size.width), factorY: factorFor(video.height, size.height) };
  const large = enlarged(call, { ...sheet, mask: eediMask(video) }, { ...up, ...factors, keepLeft: false });
  const { width, height } = large.video;
  if (mayShift && width === size.width && height === size.height) return large;
  return fitted(large, size, size.width >= width || size.height >= height ? SPLINE36 : down);
}

function smoothedRows(
  call: FilterCall,
  source: Sheet,
  { method, passes }: Antialiasing,
  interpolate: Interpolator,
): Sheet {
  const margins = { left: 0, right: 0, top: BORDER, bottom: BORDER + (-source.video.height & 3) };
  let sheet = padded(source, margins);
  const keeping = (top: boolean): Video => interpolate(sheet, { top, doubling: false });
  for (let pass = 0; pass < passes; pass++) {
    if (method === "dr") sheet = { ...sheet, video: callFilter(call, "Merge", [keeping(true), keeping(false)]) };
    else if (method === "di" && pass === 0) sheet = doubled(call, sheet, interpolate, true);
    else sheet = { ...sheet, video: keeping(pass % 2 === 0) };
  }
  return unpadded(sheet, margins, 1, method === "di" ? 2 : 1);
}

/** The "di" method leaves its last direction doubled, so that the picture is resampled once less. */
export function antialiased(tools: Toolkit, source: Sheet, how: Antialiasing, interpolate: Interpolator): Sheet {
  const { call, down } = tools;
  const mask = tools.eediMask(source.video);
  const smooth = (sheet: Sheet): Sheet => smoothedRows(call, sheet, how, interpolate);
  const across = how.horizontal ? sideways(call, { ...source, mask }, smooth) : source;
  return how.vertical ? smooth({ ...fitted(across, source.video, down), mask }) : across;
}

/** Sharpens `smooth`, but nowhere by more than it differs from `original` nearby. */
export function contraSharpened(call: FilterCall, smooth: Video, original: Video, strength: number): Video {
  const blurred =
    strength < 0 ? callFilter(call, "RemoveGrain", [smooth, 11n]) : callFilter(call, "Blur", [smooth, strength / 5]);
  const detail = callFilter(call, "mt_makediff", [smooth, blurred]);
  const lost = callFilter(call, "mt_makediff", [original, smooth]);
  return callFilter(call, "mt_adddiff", [smooth, callFilter(call, "Repair", [detail, lost, 13n])]);
}

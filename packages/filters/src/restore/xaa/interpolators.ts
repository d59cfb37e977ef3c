import { type FilterCall, operation, type Video } from "@framefarm/core";
import { callFilter, type NamedArguments } from "../../call-filter.ts";
import { type Impulse, point } from "../../resize/impulse.ts";
import { type Sheet, stretched } from "./sheet.ts";

/** Which rows of the result are given, and whether those are all of the sheet's rows or every other one. */
export interface Rows {
  readonly top: boolean;
  readonly doubling: boolean;
}

/** Fills in the rows between those that are given. */
export type Interpolator = (sheet: Sheet, rows: Rows) => Video;

export const EDI_METHODS = ["nnedi3", "nnedi3ocl", "eedi3", "eedi2"] as const;
export type EdiMethod = (typeof EDI_METHODS)[number];

/** The network that enlargement uses unless told otherwise. */
export const ENLARGING_NETWORK = { nsize: 0n, nns: 3n } as const;

/** SangNom2's strength for luma; chroma gets none. */
const SANGNOM_STRENGTH = 48n;

export function ediMethodNamed(name: string): EdiMethod | undefined {
  return EDI_METHODS.find((method) => method === name.toLowerCase());
}

function givenRows(video: Video, { top, doubling }: Rows): Video {
  if (doubling) return video;
  const [width, height] = [video.width, video.height / 2];
  const planes = [{ input: 0, plane: 0, left: 0, top: top ? 0 : 1, width, height, rowStep: 2 }];
  return video.through(
    operation("view", () => ({ planes })),
    { height },
  );
}

function twiceAsHigh(video: Video, impulse: Impulse, start: number): Video {
  const { width, height } = video;
  return stretched(
    video,
    impulse,
    { start: 0, length: width, size: width },
    { start, length: height, size: 2 * height },
  );
}

export function byKernel(impulse: Impulse): Interpolator {
  return ({ video }, rows) =>
    twiceAsHigh(givenRows(video, rows), impulse, impulse === point ? 0 : rows.top ? 0.25 : -0.25);
}

export function bySangNom(call: FilterCall): Interpolator {
  return ({ video, plane }, { top, doubling }) =>
    callFilter(call, "SangNom2", [doubling ? twiceAsHigh(video, point, 0) : video], {
      order: top ? 1n : 2n,
      aa: plane.chroma ? 0n : SANGNOM_STRENGTH,
    });
}

/** `options` are the filter's own arguments. EEDI3 falls back on `guide` where its result is doubtful. */
export function byEdi(
  call: FilterCall,
  method: EdiMethod,
  options: NamedArguments,
  guide?: Interpolator,
): Interpolator {
  return (sheet, rows) => {
    const field = rows.top ? 1n : 0n;
    if (method === "eedi2") return callFilter(call, "EEDI2", [givenRows(sheet.video, rows)], { ...options, field });
    const clips = method === "eedi3" && { sclip: guide?.(sheet, rows), mclip: sheet.mask };
    return callFilter(call, method, [sheet.video], { ...options, ...clips, field, dh: rows.doubling });
  };
}

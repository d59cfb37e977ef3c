import { checkChromaGrid, operation, Picture, type PixelFormat, type Video } from "@framefarm/core";
import type { ResampleAxis } from "@framefarm/native";
import { Fault } from "@framefarm/script";
import { wholePlanes } from "../planes/plane-windows.ts";
import type { Impulse } from "../resize/impulse.ts";
import type { ChromaLocation } from "../resize/resample.ts";
import { resizeAxis } from "../resize/weights.ts";
import { chromaOrigin } from "./chroma-siting.ts";

/** The resampling of U or V in a frame, or in its field 0 (top) or 1. */
export type ChromaAxes = (
  plane: "U" | "V",
  field: number | undefined,
) => { horizontal?: ResampleAxis; vertical?: ResampleAxis };

export interface ChromaMove {
  readonly impulse: Impulse;
  readonly from: ChromaLocation;
  readonly to: ChromaLocation;
}

const weaveFields = operation("weave", () => ({ fromFields: true }));

/** Filters chroma from where it lies in `video` to where it lies in `format`. */
export function sitedAxes(video: Video, format: PixelFormat, { impulse, from, to }: ChromaMove): ChromaAxes {
  const axis = (lumaSize: number, shiftIn: number, shiftOut: number, distance: number): ResampleAxis | undefined => {
    if (shiftIn === shiftOut && distance === 0) return undefined;
    const [sourceSize, targetSize] = [lumaSize >> shiftIn, lumaSize >> shiftOut];
    // Point sampling starts from the first sample, and the other filters from the edge of its cell.
    const margin = impulse.support === 0 ? 0 : (1 - 2 ** (shiftOut - shiftIn)) / 2;
    const start = distance / 2 ** shiftIn + margin;
    return resizeAxis(impulse, { sourceSize, start, length: sourceSize, targetSize, siting: 0.5 });
  };
  return (plane, field) => {
    const [a, b] = [chromaOrigin(video.format, from, plane, field), chromaOrigin(format, to, plane, field)];
    const height = field === undefined ? video.height : video.height / 2;
    return {
      horizontal: axis(video.width, video.format.subsampleX, format.subsampleX, b.x - a.x),
      vertical: axis(height, video.format.subsampleY, format.subsampleY, b.y - a.y),
    };
  };
}

/** `format` differs from that of `video` only in its subsampling. */
export function resampleChroma(video: Video, format: PixelFormat, interlaced: boolean, axes: ChromaAxes): Video {
  checkChromaGrid("width", video.width, format, "x");
  checkChromaGrid("height", video.height, format, "y");
  const { sampleBytes, peak, subsampleX, subsampleY } = video.format;
  // As for the resizers, the picture between the passes is the larger of the two possible.
  const verticalFirst = subsampleX - format.subsampleX < subsampleY - format.subsampleY;
  const resampling = (planes: () => ReturnType<ChromaAxes>[]) =>
    operation("resample", () => ({ sampleBytes, peak, verticalFirst, planes: planes() }));

  if (!interlaced || (subsampleY !== 1 && format.subsampleY !== 1)) {
    const planes = () => format.planes.map(({ name }) => (name === "U" || name === "V" ? axes(name, undefined) : {}));
    return video.through(resampling(planes), { format });
  }

  const step = 2 << Math.max(subsampleY, format.subsampleY);
  if (video.height % step !== 0)
    throw new Fault(`height must be a multiple of ${step} with interlaced=true (got ${video.height})`);
  const fields = [0, 1].map((field) => {
    const chroma = wholePlanes(video).slice(1, 3);
    const planes = chroma.map((window) => ({ ...window, top: field, height: window.height / 2, rowStep: 2 }));
    return {
      take: operation("view", () => ({ planes })),
      filter: resampling(() => [axes("U", field), axes("V", field)]),
    };
  });
  const planes = wholePlanes({ ...video, format }).map((window, i) =>
    format.planes[i]?.chroma ? { ...window, input: 1, plane: i - 1 } : window,
  );
  const combine = operation("view", () => ({ planes }));
  return video.with({
    format,
    frame: (n) => {
      const { picture, props } = video.frame(n);
      const filtered = fields.map(({ take, filter }) => new Picture(filter, [new Picture(take, [picture])]));
      return { picture: new Picture(combine, [picture, new Picture(weaveFields, filtered)]), props };
    },
  });
}

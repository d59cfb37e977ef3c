import { type PixelFormat, requirePixelFormat, type Video } from "@framefarm/core";
import type { ResampleAxis } from "@framefarm/native";
import { point, triangle } from "../resize/impulse.ts";
import { foldedAxis } from "../resize/weights.ts";
import { resampleChroma, sitedAxes } from "./chroma-resample.ts";
import type { MatrixChoice } from "./color-space.ts";
import { convertVideo } from "./convert-video.ts";

export const YUY2 = requirePixelFormat("YUY2");
const YV12 = requirePixelFormat("YV12");
const YV24 = requirePixelFormat("YV24");

/**
 * AviSynth takes a quarter and three quarters as (a + 3b + 1) >> 2. One unit less in each 14-bit weight rounds those
 * halves down, and is too little to change any other 8-bit result.
 */
function halvesDown(axis: ResampleAxis): ResampleAxis {
  return {
    ...axis,
    weights: axis.weights.map((weight) => (weight === 1 / 4 || weight === 3 / 4 ? weight - 2 ** -14 : weight)),
  };
}

/**
 * Unless it is told how to treat chroma, AviSynth converts between YUY2 and its other oldest formats with short linear
 * filters, whatever `_ChromaLocation` says. Gives undefined for other pairs of formats.
 */
export function classicConversion(
  video: Video,
  format: PixelFormat,
  matrix: MatrixChoice | undefined,
  interlaced: boolean,
): Video | undefined {
  const from = video.format;
  if (from === YUY2 && format.family === "rgb")
    return convertVideo(video, format, { matrix, chromaIn: "left", chromaFilter: triangle });
  if (from.family === "rgb" && from.packed && format === YUY2) {
    const full = convertVideo(video, YV24, { matrix });
    return resampleChroma(full, YUY2, false, sitedAxes(full, YUY2, { impulse: triangle, from: "left", to: "left" }));
  }
  const rows = interlaced ? video.height / 2 : video.height;
  if (from === YUY2 && format === YV12) {
    return resampleChroma(video, YV12, interlaced, (_, field) => ({
      vertical: halvesDown(
        foldedAxis(rows, rows / 2, 2, (weights, row) => {
          weights.set(field === undefined ? [1, 1] : field === 0 ? [3, 1] : [1, 3]);
          return 2 * row;
        }),
      ),
    }));
  }
  if (from !== YV12 || format !== YUY2) return undefined;
  return resampleChroma(video, YUY2, interlaced, () => ({
    vertical: halvesDown(
      foldedAxis(rows / 2, rows, 3, (weights, row) => {
        weights.set(row < 2 || row >= rows - 2 ? [0, 1, 0] : row % 2 === 0 ? [1, 3, 0] : [0, 3, 1]);
        return (row >> 1) - 1;
      }),
    ),
  }));
}

/** Takes the chroma of the left pixel of each pair. */
export function backToYuy2(video: Video, matrix: MatrixChoice | undefined): Video {
  const full = convertVideo(video, YV24, { matrix });
  return resampleChroma(full, YUY2, false, sitedAxes(full, YUY2, { impulse: point, from: "left", to: "left" }));
}

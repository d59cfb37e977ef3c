// What DGDecode does to the samples: its chroma interpolation, luminance filter and conversion to RGB.

import { type Operation, operation, Picture, requirePixelFormat, type Video } from "@framefarm/core";
import type { ResampleAxis } from "@framefarm/native";
import type { Project } from "./project.ts";

/** Doubles `size` samples linearly. `shifts` has the phase, in samples, of the frame or of each of its two fields. */
function doubling(size: number, shifts: readonly number[]): ResampleAxis {
  const fields = Math.min(shifts.length, size);
  const taps = Math.min(2 * fields, size);
  const offsets = new Int32Array(2 * size);
  const weights = new Float64Array(2 * size * taps);
  for (let i = 0; i < 2 * size; i++) {
    const field = i % fields;
    const last = Math.floor((size - 1 - field) / fields);
    const place = Math.max(0, Math.floor(i / fields) / 2 + (shifts[field] ?? 0));
    const below = Math.floor(place);
    const offset = Math.min(below * fields, size - taps);
    offsets[i] = offset;
    for (const step of [0, 1]) {
      const at = i * taps + Math.min(below + step, last) * fields + field - offset;
      weights[at] = (weights[at] ?? 0) + 1 - Math.abs(below + step - place);
    }
  }
  return { sourceSize: size, taps, offsets, weights };
}

function onChroma(axes: () => { horizontal?: ResampleAxis; vertical?: ResampleAxis }): Operation {
  return operation("resample", () => ({
    sampleBytes: 1,
    peak: 255,
    verticalFirst: true,
    planes: [{}, axes(), axes()],
  }));
}

/** MPEG-2 puts 4:2:0 chroma halfway between two rows of the frame, which is off centre in either field. */
export function to422(video: Video, interlaced: (n: number) => boolean): Video {
  if (video.format.subsampleY === 0) return video;
  const byFrame = onChroma(() => ({ vertical: doubling(video.height / 2, [-1 / 4]) }));
  const byField = onChroma(() => ({ vertical: doubling(video.height / 2, [-1 / 8, -3 / 8]) }));
  return video.with({
    format: requirePixelFormat("YV16"),
    frame: (n) => {
      const { picture, props } = video.frame(n);
      return { picture: new Picture(interlaced(n) ? byField : byFrame, [picture]), props };
    },
  });
}

/** From 4:2:2. */
export function to444(video: Video): Video {
  if (video.format.subsampleX === 0) return video;
  const widen = onChroma(() => ({ horizontal: doubling(video.width / 2, [0]) }));
  return video.through(widen, { format: requirePixelFormat("YV24") });
}

export function filterLuminance(video: Video, { gamma, offset }: Project["luminance"]): Video {
  if (gamma === 0 && offset === 0) return video;
  const exponent = 2 ** (-gamma / 128);
  const curve = (_: unknown, luma: number): number =>
    Math.max(0, Math.min(Math.round(255 * (luma / 255) ** exponent + offset), 255));
  const table = Uint16Array.from({ length: 256 }, curve);
  return video.through(operation("lookup", () => ({ planes: [table, undefined, undefined] })));
}

/** The shares of red and of blue in luma, by `_Matrix`. Any other matrix counts as BT.709. */
const LUMA_SHARES: Readonly<Record<number, readonly [number, number]>> = {
  4: [0.3, 0.11],
  5: [0.299, 0.114],
  6: [0.299, 0.114],
  7: [0.212, 0.087],
};
const FRACTION_BITS = 13;

function rgbMatrix(matrix: number, expandsRange: boolean): Operation {
  const [red, blue] = LUMA_SHARES[matrix] ?? [0.2126, 0.0722];
  const green = 1 - red - blue;
  const [black, lumaGain, chromaGain] = expandsRange ? [16, 255 / 219, 255 / 224] : [0, 1, 1];
  const [toBlue, toRed] = [2 * (1 - blue) * chromaGain, 2 * (1 - red) * chromaGain];
  const plane = (...gains: number[]): { weights: number[]; bias: number } => {
    const [y = 0, u = 0, v = 0] = [lumaGain, ...gains].map((gain) => Math.round(gain * 2 ** FRACTION_BITS));
    return { weights: [y, u, v], bias: 2 ** (FRACTION_BITS - 1) - black * y - 128 * (u + v) };
  };
  const planes = [plane((-toBlue * blue) / green, (-toRed * red) / green), plane(toBlue, 0), plane(0, toRed)];
  return operation("mixPlanes", () => ({ shift: FRACTION_BITS, planes }));
}

/** From 4:4:4. */
export function toRgb(video: Video, matrixOf: (n: number) => number, expandsRange: boolean): Video {
  const matrices = new Map<number, Operation>();
  return video.with({
    format: requirePixelFormat("RGB24"),
    frame: (n) => {
      const { picture, props } = video.frame(n);
      const mix = matrices.get(matrixOf(n)) ?? rgbMatrix(matrixOf(n), expandsRange);
      matrices.set(matrixOf(n), mix);
      return { picture: new Picture(mix, [picture]), props };
    },
  });
}

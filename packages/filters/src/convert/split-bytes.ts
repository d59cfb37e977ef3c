import { checkChromaGrid, defineFilter, type Filter, operation, type PixelFormat, videoClip } from "@framefarm/core";
import { Fault, int, optional } from "@framefarm/script";
import { formatLike } from "./format-like.ts";

const stackBytes = operation("stackBytes", () => ({}));
const unstackBytes = operation("unstackBytes", () => ({}));

/** Packed RGB is stored blue first. */
function retyping({ sampleBytes, packed, planes }: PixelFormat) {
  return operation("retypeBytes", () => ({ sampleBytes, packing: packed ? [1, 0, 2, 3].slice(0, planes.length) : [] }));
}

function checkLayout(format: PixelFormat, bits: number, packedRgb: boolean): void {
  const planar = format.family !== "rgb" && !format.alpha && !format.packed && format.subsampleX < 2;
  if (format.bits === bits && (planar || (packedRgb && format.family === "rgb" && format.packed))) return;
  const planarNames = bits === 8 ? "YV12, YV16, YV24, Y8" : "YUV420P16, YUV422P16, YUV444P16, Y16";
  const rgbNames = bits === 8 ? ", RGB24, RGB32" : ", RGB48, RGB64";
  throw new Fault(`clip must be one of ${planarNames}${packedRgb ? rgbNames : ""} (got ${format.name})`);
}

function splitFormat(format: PixelFormat, packedRgb: boolean): PixelFormat {
  checkLayout(format, 16, packedRgb);
  return formatLike(format, { bits: 8 });
}

function joinedFormat(format: PixelFormat, bits: number, packedRgb: boolean): PixelFormat {
  checkLayout(format, 8, packedRgb);
  const depths = format.packed ? [16] : [10, 12, 14, 16];
  if (!depths.includes(bits))
    throw new Fault(`bits must be one of ${depths.join(", ")} for ${format.name} (got ${bits})`);
  return formatLike(format, { bits });
}

function halved(what: string, size: number, format: PixelFormat, axis: "x" | "y"): number {
  if (size % 2 !== 0) throw new Fault(`the ${what} must be even (got ${size})`);
  checkChromaGrid(`half the ${what}`, size / 2, format, axis);
  return size / 2;
}

export const byteSplitters: readonly Filter[] = [
  defineFilter({
    name: "ConvertToStacked",
    summary: "Turns 16 bits into an 8-bit clip of twice the height, with the high bytes on top.",
    params: { clip: videoClip() },
    create: ({ clip }) => {
      const { video } = clip;
      const format = splitFormat(video.format, false);
      return clip.withVideo(video.through(stackBytes, { format, height: 2 * video.height }));
    },
  }),
  defineFilter({
    name: "ConvertFromStacked",
    summary: "Undoes ConvertToStacked. `bits` labels the samples, and does not scale them.",
    params: { clip: videoClip(), bits: optional(int(), 16) },
    create: ({ clip, bits }) => {
      const { video } = clip;
      const format = joinedFormat(video.format, bits, false);
      return clip.withVideo(
        video.through(unstackBytes, { format, height: halved("height", video.height, format, "y") }),
      );
    },
  }),
  defineFilter({
    name: "ConvertToDoubleWidth",
    summary: "Turns 16 bits into an 8-bit clip of twice the width, with each low byte before its high one.",
    params: { clip: videoClip() },
    create: ({ clip }) => {
      const { video } = clip;
      const format = splitFormat(video.format, true);
      return clip.withVideo(video.through(retyping(format), { format, width: 2 * video.width }));
    },
  }),
  defineFilter({
    name: "ConvertFromDoubleWidth",
    summary: "Undoes ConvertToDoubleWidth. `bits` labels the samples, and does not scale them.",
    params: { clip: videoClip(), bits: optional(int(), 16) },
    create: ({ clip, bits }) => {
      const { video } = clip;
      const format = joinedFormat(video.format, bits, true);
      return clip.withVideo(
        video.through(retyping(format), { format, width: halved("width", video.width, format, "x") }),
      );
    },
  }),
];

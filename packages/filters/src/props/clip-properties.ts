import { clip, type Filter, type PixelFormat, type Video } from "@framefarm/core";
import { defineFunction, int, optional, type Value } from "@framefarm/script";

/** `absent` is what AviSynth gives for a clip without the track. */
function ofVideo(name: string, summary: string, absent: Value, read: (video: Video) => Value): Filter {
  return defineFunction({
    name,
    summary,
    params: { clip: clip() },
    run: ({ clip }) => (clip.video ? read(clip.video) : absent),
  });
}

function formatTest(name: string, what: string, holds: (format: PixelFormat) => boolean): Filter {
  return ofVideo(name, `Whether the format is ${what}.`, false, ({ format }) => holds(format));
}

function subsamplingTest(digits: string, x: number, y: number): Filter {
  return formatTest(`Is${digits}`, `planar YUV or YUVA ${[...digits].join(":")}`, (format) => {
    return format.family === "yuv" && !format.packed && format.subsampleX === x && format.subsampleY === y;
  });
}

const NAMED_FORMATS = ["RGB24", "RGB32", "RGB48", "RGB64", "YUY2", "Y8", "YV12", "YV16", "YV24", "YV411"];

const isPlanarRgb = ({ family, packed }: PixelFormat): boolean => family === "rgb" && !packed;

export const clipProperties: readonly Filter[] = [
  ofVideo("HasVideo", "Whether the clip has a picture.", false, () => true),
  ofVideo("Width", "The width in pixels.", 0n, ({ width }) => BigInt(width)),
  ofVideo("Height", "The height in pixels.", 0n, ({ height }) => BigInt(height)),
  ofVideo("FrameCount", "The number of frames.", 0n, ({ frames }) => BigInt(frames)),
  ofVideo("FrameRate", "Frames per second.", 0, ({ fps }) => fps.num / fps.den),
  ofVideo("FrameRateNumerator", "The frame rate's numerator.", 0n, ({ fps }) => BigInt(fps.num)),
  ofVideo("FrameRateDenominator", "The frame rate's denominator.", 0n, ({ fps }) => BigInt(fps.den)),
  ofVideo("PixelType", "The name of the pixel format.", "", ({ format }) => format.name),
  ofVideo("BitsPerComponent", "The bit depth; 32 for float.", 8n, ({ format }) => BigInt(format.bits)),
  ofVideo("ComponentSize", "The bytes that hold one sample.", 0n, ({ format }) => BigInt(format.sampleBytes)),
  ofVideo("NumComponents", "The number of components, alpha included.", 0n, ({ format }) =>
    BigInt(format.planes.length),
  ),
  ofVideo("HasAlpha", "Whether the format has alpha.", false, ({ format }) => format.alpha),
  formatTest("IsVideoFloat", "32-bit float", ({ bits }) => bits === 32),
  formatTest("IsPlanar", "planar or grey", ({ packed }) => !packed),
  ofVideo("IsInterleaved", "The opposite of IsPlanar.", true, ({ format }) => format.packed),
  formatTest("IsRGB", "RGB, packed or planar, with or without alpha", ({ family }) => family === "rgb"),
  formatTest("IsPackedRGB", "RGB24, RGB32, RGB48 or RGB64", ({ family, packed }) => family === "rgb" && packed),
  formatTest("IsPlanarRGB", "planar RGB without alpha", (format) => isPlanarRgb(format) && !format.alpha),
  formatTest("IsPlanarRGBA", "planar RGB with alpha", (format) => isPlanarRgb(format) && format.alpha),
  formatTest("IsYUV", "grey, or YUV without alpha", ({ family, alpha }) => family !== "rgb" && !alpha),
  formatTest("IsYUVA", "YUV with alpha", ({ family, alpha }) => family === "yuv" && alpha),
  formatTest("IsY", "grey", ({ family }) => family === "gray"),
  subsamplingTest("420", 1, 1),
  subsamplingTest("422", 1, 0),
  subsamplingTest("444", 0, 0),
  ...NAMED_FORMATS.map((name) => formatTest(`Is${name}`, name, (format) => format.name === name)),
  ofVideo("IsFieldBased", "Whether each frame is one field.", false, ({ fieldBased }) => fieldBased),
  ofVideo("IsFrameBased", "The opposite of IsFieldBased.", true, ({ fieldBased }) => !fieldBased),
  defineFunction({
    name: "GetParity",
    summary: "Whether frame n has its top field first or, in a field-based clip, is a top field.",
    params: { clip: clip(), n: optional(int(), 0) },
    run: ({ clip, n }) => clip.video?.parity(n) ?? false,
  }),
];

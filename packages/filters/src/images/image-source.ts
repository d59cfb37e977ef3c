import {
  Clip,
  defineFilter,
  exactRatio,
  type Filter,
  type FilterCall,
  type Fraction,
  type Frame,
  fraction,
  type InputFile,
  libavPixelFormat,
  NO_PROPS,
  operation,
  Picture,
  type PixelFormat,
  pixelFormatNamed,
  requirePixelFormat,
  type Video,
} from "@framefarm/core";
import type { ImageDescription } from "@framefarm/native";
import { bool, Fault, filePath, float, int, named, optional, place, refine, string } from "@framefarm/script";
import { decodedVideo, SCALERS } from "../sources/decoded-video.ts";
import { MediaAsset } from "../sources/media-asset.ts";
import { withInfo } from "./captions.ts";
import { blankVideo, describeImage, readOperation } from "./image-file.ts";
import { numberedFiles } from "./numbered-files.ts";

/** By libav's names for the layouts of EBMP. */
const BITMAP_TYPES: Readonly<Record<string, string>> = {
  bgra: "RGB32",
  bgr24: "RGB24",
  gray: "Y8",
  yuyv422: "YUY2",
  yuv444p: "YV24",
  yuv422p: "YV16",
  yuv420p: "YV12",
};
/** AviSynth's blank YUV frame is grey. */
const BLANK_LUMA = 128;
const DEFAULT_FPS = 24;

const fileNumber = int({ min: -(2 ** 31), max: 2 ** 31 - 1 });
const frameRate = float({ min: 0.001, max: 1_000_000 });
const imageType = refine(string(), (name) => {
  const format = pixelFormatNamed(name.replace(/^rgb$/i, "RGB32"));
  if (format) return format;
  throw new Fault(`must be RGB24, RGB32, RGB48, RGB64, planar RGB or Y8 to Y32 (got "${name}")`);
});

/** As AviSynth does here, it keeps the 32-bit float exactly, to 24 binary places: 29.97 is 15712911/524288. */
function rateOf(fps: number): Fraction {
  return fraction(...exactRatio(Math.round(Math.fround(fps) * 2 ** 24) / 2 ** 24));
}

function requireImage(
  file: InputFile,
  purpose: Parameters<typeof describeImage>[1],
  call: FilterCall,
): ImageDescription {
  const image = describeImage(file, purpose, call);
  if (typeof image === "string") throw new Fault(`cannot open "${call.host.files.nameOf(file.path)}": ${image}`);
  return image;
}

function formatFor(
  { bitmapFormat = "" }: ImageDescription,
  asked: PixelFormat | undefined,
  usual: string,
): PixelFormat {
  const own = requirePixelFormat(BITMAP_TYPES[bitmapFormat] ?? usual);
  if (own.family !== "yuv") {
    if (asked?.family !== "yuv") return asked ?? own;
    throw new Fault(`pixel_type must be RGB or grey, unless the file is a YUV EBMP (got ${asked.name})`);
  }
  if (own.name === "YV12" && asked?.name === "YV411") return asked;
  // RGB24 is the documented default, which scripts pass on.
  if (!asked || asked === own || asked.name === "RGB24") return own;
  throw new Fault(`pixel_type must be ${own.name} for this EBMP file (got ${asked.name})`);
}

export const imageSource: Filter = defineFilter({
  name: "ImageSource",
  aliases: ["ImageReader"],
  summary: "Reads one image, or those that a printf pattern names from `start` to `end`. A missing one is blank.",
  params: {
    file: optional(string(), "c:\\%06d.ebmp"),
    start: optional(fileNumber, 0),
    end: optional(fileNumber, 1000),
    fps: optional(frameRate, DEFAULT_FPS),
    use_DevIL: optional(bool(), false),
    info: optional(bool(), false),
    pixel_type: optional(imageType),
  },
  create: ({ file: written, start, end, fps, use_DevIL, info, pixel_type }, call) => {
    if (end < start) throw new Fault(`end must be at least start, ${start} (got ${end})`);
    const { nameOf, fileOf, present } = numberedFiles(written, start, end, call);
    const first = fileOf(start) ?? call.host.files.require(nameOf(start), call.folder);
    const image = requireImage(first, use_DevIL ? "still" : "bitmap", call);
    const shape = { ...image, format: formatFor(image, pixel_type, "RGB24") };
    const blank = blankVideo(shape, end - start + 1, rateOf(fps), BLANK_LUMA);
    if (present && present.length < blank.frames) {
      const gap = present.findIndex((number, n) => number !== start + n);
      const n = gap < 0 ? present.length : gap;
      call.host.warn(
        `${place(call.at)}: ${blank.frames - present.length} of ${blank.frames} images are missing and left blank; the first is "${nameOf(start + n)}", frame ${n}`,
      );
    }

    const bitmaps = image.bitmapFormat !== undefined;
    const frame = (n: number): Frame => {
      const file = n === 0 ? first : fileOf(start + n);
      if (!file) return blank.frame(n);
      return { picture: new Picture(readOperation(file, shape, { bitmaps }, call), [], n), props: NO_PROPS };
    };
    const images = blank.with({ frame });
    const video = present ? images : images.remap(images.frames, () => 0);
    const report = (n: number): string =>
      `Frame ${n}.\n${n === 0 || fileOf(start + n) ? "Read from" : "Cannot open"} "${nameOf(start + n)}"`;
    return new Clip(info ? withInfo(video, report, call) : video, undefined);
  },
});

/** The frames of a GIF or an APNG build on one another, so they are decoded as video. */
function animation(written: string, format: PixelFormat, call: FilterCall): Video {
  const asset = new MediaAsset(written, { read: true, write: true }, call);
  const video = decodedVideo(asset, asset.track("video", -1), { threads: 1, scaler: SCALERS.POINT });
  const convert = operation("convertImage", () => ({
    from: libavPixelFormat(video.format),
    to: libavPixelFormat(format),
  }));
  return video.through(convert, { format }).mapProps(() => NO_PROPS);
}

export const imageSourceAnim: Filter = defineFilter({
  name: "ImageSourceAnim",
  summary:
    "Reads the images of one GIF, APNG, TIFF or Netpbm file. Without `fps`, its delays set the rate, or 24 does.",
  params: {
    file: named(filePath()),
    fps: optional(frameRate),
    info: optional(bool(), false),
    pixel_type: optional(imageType),
  },
  create: ({ file: written, fps, info, pixel_type }, call) => {
    const file = call.host.files.require(written, call.folder);
    const image = requireImage(file, "animation", call);
    const { decoder, pages, delayMilliseconds } = image;
    const shape = { ...image, format: formatFor(image, pixel_type, "RGB32") };
    const read = readOperation(file, shape, { paged: true }, call);
    const moving = decoder === "gif" || decoder === "png" ? animation(written, shape.format, call) : undefined;
    const apngRate = decoder === "png" && moving && moving.frames > 1 ? moving.fps : undefined;
    const ownRate = delayMilliseconds > 0 ? fraction(1000, delayMilliseconds) : apngRate;
    const rate = fps === undefined && ownRate ? ownRate : rateOf(fps ?? DEFAULT_FPS);
    const video =
      moving && moving.frames > 1
        ? moving.with({ fps: rate })
        : blankVideo(shape, pages, rate, BLANK_LUMA).with({
            frame: (n) => ({ picture: new Picture(read, [], n), props: NO_PROPS }),
          });
    return new Clip(info ? withInfo(video, (n) => `Frame ${n}.\nRead from "${written}"`, call) : video, undefined);
  },
});

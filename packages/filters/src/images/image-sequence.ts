import {
  Clip,
  defineFilter,
  type Filter,
  type FilterCall,
  fraction,
  NO_PROPS,
  Picture,
  requirePixelFormat,
  VIDEO_LIMITS,
} from "@framefarm/core";
import type { Raster } from "@framefarm/native";
import { type ArgumentsOf, bool, choice, Fault, int, named, optional, place, string } from "@framefarm/script";
import { CAPTION_PARAMS, entryText, withCaption } from "./captions.ts";
import { blankVideo, describeImage, type ImageShape, readOperation } from "./image-file.ts";
import { DEFAULT_STOP, type Entry, sequenceEntries } from "./sequence-entries.ts";

const FPS = fraction(25, 1);
const BLACK_LUMA = 16;
const RGB32 = requirePixelFormat("RGB32");
/** Of the clip that says that there are no images. */
const MESSAGE_SHAPE = { format: RGB32, width: 512, height: 24 };

const fileNumber = int({ min: -(2 ** 31), max: 2 ** 31 - 1 });
const SEQUENCE_PARAMS = {
  file: named(string()),
  start: optional(fileNumber, 0),
  stop: optional(fileNumber, DEFAULT_STOP),
  sort: optional(int({ min: 0, max: 3 }), 0),
  gapless: optional(bool(), false),
  textmode: optional(int({ min: -1, max: 3 }), 0),
  ...CAPTION_PARAMS,
};
type SequenceArgs = ArgumentsOf<typeof SEQUENCE_PARAMS> & { readonly expression?: string };

interface Reading {
  readonly shape: ImageShape;
  readonly raster?: Raster;
  readonly swapChroma?: boolean;
}

function messageClip(args: SequenceArgs, call: FilterCall): Clip {
  const message = `no image that can be read matches "${args.file}"`;
  call.host.warn(`${place(call.at)}: ${message}; the clip only says so`);
  const blank = blankVideo(MESSAGE_SHAPE, Math.max(1, args.stop - args.start + 1), FPS, BLACK_LUMA);
  return new Clip(
    withCaption(blank, () => message, args, call),
    undefined,
  );
}

function sequenceClip(
  name: string,
  entries: readonly Entry[],
  reading: Reading,
  args: SequenceArgs,
  call: FilterCall,
): Clip {
  const { shape, ...how } = reading;
  const blank = blankVideo(shape, entries.length, FPS, BLACK_LUMA);
  const gap = entries.findIndex(({ file }) => !file);
  if (gap >= 0) {
    const missing = entries.filter(({ file }) => !file).length;
    call.host.warn(
      `${place(call.at)}: ${missing} of ${entries.length} images are missing and left black; the first is "${entries[gap]?.name}", frame ${gap}`,
    );
  }
  const saying = (text: (n: number) => string) => (args.textmode < 0 ? blank : withCaption(blank, text, args, call));
  const absent = saying((n) => `${entries[n]?.name}: there is no such file`);
  // Only the kernel learns that it needs this, so one picture serves all frames.
  const spoiled = saying(() => "The image cannot be read, or has another size").remap(1, () => 0);
  const images = blank.with({
    frame: (n) => {
      const file = entries[n]?.file;
      if (!file) return blank.frame(n);
      const read = readOperation(file, shape, how, call);
      return { picture: new Picture(read, [spoiled.frame(0).picture], n), props: NO_PROPS };
    },
  });
  const captioned = args.textmode > 0 ? entryText(name, images, entries, args, call) : images;
  return new Clip(captioned.with({ frame: (n) => (entries[n]?.file ? captioned : absent).frame(n) }), undefined);
}

export const coronaSequence: Filter = defineFilter({
  name: "CoronaSequence",
  summary:
    "Reads the images that a printf pattern or wildcards name, as RGB32 at 25 fps. A bad or missing one is black.",
  params: { ...SEQUENCE_PARAMS, expression: optional(string()) },
  create: (args, call) => {
    if (args.textmode === 3 && !args.expression) throw new Fault("textmode=3 needs an expression");
    const entries = sequenceEntries(args, call);
    for (const file of new Set(entries.map(({ file }) => file))) {
      const image = file && describeImage(file, "still", call);
      if (typeof image === "object")
        return sequenceClip("CoronaSequence", entries, { shape: { ...image, format: RGB32 } }, args, call);
    }
    return messageClip(args, call);
  },
});

/** For each pixel_type: the clip's, and libav's name for the layout, in which U and V may have changed places. */
const RAW_TYPES = {
  RGB: { clip: "RGB24", layout: "rgb24" },
  RGBA: { clip: "RGB32", layout: "rgba" },
  BGR: { clip: "RGB24", layout: "bgr24" },
  BGRA: { clip: "RGB32", layout: "bgra" },
  YUYV: { clip: "YUY2", layout: "yuyv422" },
  YVYU: { clip: "YUY2", layout: "yvyu422" },
  UYVY: { clip: "YUY2", layout: "uyvy422" },
  VYUY: { clip: "YUY2", layout: "uyvy422" },
  YV16: { clip: "YUY2", layout: "yuv422p" },
  I420: { clip: "YV12", layout: "yuv420p" },
  YV12: { clip: "YV12", layout: "yuv420p" },
} as const;
const side = int({ min: 1, max: VIDEO_LIMITS.side });

export const rawSequence: Filter = defineFilter({
  name: "RawSequence",
  summary: "The same for files of bare samples. The rows of RGB run from the bottom up.",
  params: {
    ...SEQUENCE_PARAMS,
    textmode: optional(int({ min: -1, max: 2 }), 0),
    pixel_type: named(choice(["RGB", "RGBA", "BGR", "BGRA", "YUYV", "YVYU", "UYVY", "VYUY", "YV16", "I420", "YV12"])),
    width: optional(side, 720),
    height: optional(side, 576),
  },
  create: (args, call) => {
    const entries = sequenceEntries(args, call);
    if (!entries.some(({ file }) => file)) return messageClip(args, call);
    const { clip, layout } = RAW_TYPES[args.pixel_type];
    const shape = { format: requirePixelFormat(clip), width: args.width, height: args.height };
    const raster = { format: layout, rowAlignment: 1, bottomUp: shape.format.family === "rgb" };
    // The plugin reads YV16 with U first, in spite of its name.
    const swapChroma = args.pixel_type === "YV12" || args.pixel_type === "VYUY";
    return sequenceClip("RawSequence", entries, { shape, raster, swapChroma }, args, call);
  },
});

import {
  defineFilter,
  intProp,
  type PixelFormat,
  pixelType,
  type Video,
  videoClip,
  withIntProps,
} from "@framefarm/core";
import { type ArgumentsOf, bool, Fault, float, int, optional, refine, string } from "@framefarm/script";
import { keyParam } from "../convert/chroma-filters.ts";
import { taggedLocation } from "../convert/chroma-siting.ts";
import { rgbToYuv, yuvToRgb } from "../convert/color-matrix.ts";
import { isFullRange, type LumaWeights, MATRICES, rangeCode, taggedWeights } from "../convert/color-space.ts";
import { convertVideo, subsampled } from "../convert/convert-video.ts";
import { dither, recode } from "../convert/depth.ts";
import { formatLike } from "../convert/format-like.ts";
import type { Impulse } from "./impulse.ts";
import { resize, type Stretch } from "./resample.ts";
import { KERNELS, kernelImpulse, widened } from "./resample-hq-kernels.ts";
import { curveOperation, TRANSFERS, type Transfer } from "./resample-hq-transfer.ts";

/** The matrix and range of YUV. */
interface Encoding {
  readonly weights: LumaWeights;
  readonly full: boolean;
}

function parseEncoding(text: string): Encoding {
  const [, range, name = ""] = /^(tv\.|pc\.|rec)(.*)$/.exec(text.toLowerCase()) ?? [];
  const weights = MATRICES.get(name === "601" ? "170m" : name);
  if (weights) return { weights, full: range === "pc." };
  throw new Fault(`must be "TV." or "PC." followed by 601, 709, 2020, 240M or FCC (got "${text}")`);
}

const offset = float({ min: -(2 ** 20), max: 2 ** 20 });
const blur = optional(float({ min: 0.1, max: 100 }), 1);
const params = {
  clip: videoClip(),
  width: optional(int({ min: 1 })),
  height: optional(int({ min: 1 })),
  dstcolorspace: optional(pixelType()),
  srcmatrix: optional(refine(string(), parseEncoding)),
  dstmatrix: optional(refine(string(), parseEncoding)),
  dither: optional(bool(), false),
  src_left: optional(offset, 0),
  src_top: optional(offset, 0),
  src_width: optional(offset, 0),
  src_height: optional(offset, 0),
  // Sharper kernels ring below black round highlights, and clipping that adds light.
  kernel: optional(keyParam(KERNELS), "Bicubic"),
  karg1: optional(float()),
  karg2: optional(float()),
  kblur_x: blur,
  kblur_y: blur,
  chroma_kernel: optional(keyParam(KERNELS), "Bilinear"),
  chroma_karg1: optional(float()),
  chroma_karg2: optional(float()),
  transfer: optional(keyParam(TRANSFERS)),
};

function taggedTransfer(video: Video): Transfer {
  const UNSPECIFIED = 2;
  const code = intProp(video.firstProps, "_Transfer") || UNSPECIFIED;
  if (code === UNSPECIFIED) return video.format.family === "yuv" ? TRANSFERS[709] : TRANSFERS.sRGB;
  const known = Object.values<Transfer>(TRANSFERS).find(({ codes }) => codes.includes(code));
  if (known) return known;
  throw new Fault(`transfer must be given, as the clip's _Transfer (${code}) is not a known curve`);
}

function sourceEncoding(video: Video): Encoding {
  const { firstProps, format } = video;
  const weights = taggedWeights(format.family === "yuv" ? firstProps : new Map());
  return { weights, full: isFullRange(firstProps, format.family === "rgb") };
}

const FLOAT = { bits: 32, full: true };

/** The float form of a format. 4:1:1 has none, so it passes through 4:2:2. */
const floatFormat = (format: PixelFormat): PixelFormat =>
  formatLike(format, {
    bits: 32,
    packed: false,
    subsampleX: Math.min(format.subsampleX, 1),
    subsampleY: Math.min(format.subsampleY, 1),
  });

/** To full-range float RGB or grey. */
function decoded(video: Video, { weights, full }: Encoding, chromaFilter: Impulse): Video {
  const format = floatFormat(video.format);
  const planar = formatLike(format, { bits: video.format.bits });
  const source =
    video.format.subsampleX > 1 ? subsampled(video, planar, { chromaFilter }) : video.with({ format: planar });
  const steps = recode(format.planes, { bits: video.format.bits, full }, FLOAT);
  const floats = steps.reduce((result, step) => result.through(step, { format }), source);
  if (format.family !== "yuv") return floats;
  const whole = subsampled(floats, formatLike(format, { subsampleX: 0, subsampleY: 0 }), { chromaFilter });
  return yuvToRgb(whole, { weights, fromFull: true, toFull: true });
}

/** One direction at a time, as each has its own blur. */
function resized(video: Video, args: ArgumentsOf<typeof params>): Video {
  const impulse = kernelImpulse("", args.kernel, args.karg1, args.karg2);
  const stretch = (start: number, length: number, was: number, size: number, blurred: number): Stretch => {
    return { start, length: length > 0 ? length : was - start + length, size, force: blurred !== 1 };
  };
  const x = stretch(args.src_left, args.src_width, video.width, args.width ?? video.width, args.kblur_x);
  const y = stretch(args.src_top, args.src_height, video.height, args.height ?? video.height, args.kblur_y);
  const pass = (from: Video, factor: number, x: Stretch, y: Stretch): Video =>
    resize(from, { impulse: widened(impulse, factor), x, y, keepCenter: true, chromaLocation: "center" });
  if (args.kblur_x === args.kblur_y) return pass(video, args.kblur_x, x, y);
  const still = (size: number): Stretch => ({ start: 0, length: size, size });
  return pass(pass(video, args.kblur_x, x, still(video.height)), args.kblur_y, still(x.size), y);
}

export const resampleHq = defineFilter({
  name: "ResampleHQ",
  summary:
    "Resizes in linear light, and converts the format. Matrices, such as `TV.709` or `PC.601`, and `transfer` default to the frame properties; without those, YUV is TV.601 with the 709 curve, and the rest has the sRGB curve.",
  params,
  create: (args) => {
    const { video } = args.clip;
    const target = args.dstcolorspace ?? video.format;
    const [fromRgb, toRgb] = [video.format.family === "rgb", target.family === "rgb"];
    const from = (fromRgb ? undefined : args.srcmatrix) ?? sourceEncoding(video);
    const inherited = { ...from, full: fromRgb === toRgb ? from.full : toRgb };
    const to = (toRgb ? undefined : (args.dstmatrix ?? args.srcmatrix)) ?? inherited;
    const { toLight, toSignal } = args.transfer ? TRANSFERS[args.transfer] : taggedTransfer(video);
    const chromaFilter = kernelImpulse("chroma_", args.chroma_kernel, args.chroma_karg1, args.chroma_karg2);

    const signal = decoded(video, from, chromaFilter);
    const colors = signal.format.family === "gray" ? 1 : 3;
    const light = resized(signal.through(curveOperation(toLight, colors)), args);
    const result = light
      .through(curveOperation(toSignal, colors))
      .mapProps((props) => withIntProps(props, { _ColorRange: rangeCode(true) }));

    const change = { weights: to.weights, fromFull: true, toFull: true };
    const mixed = colors === 3 && !toRgb ? rgbToYuv(result, "yuv", change) : result;
    const keepsSiting =
      target.subsampleX === 1 && video.format.subsampleX === 1 && video.format.subsampleY === target.subsampleY;
    const chromaOut = keepsSiting ? taggedLocation(video) : "left";
    const floats = convertVideo(mixed, floatFormat(target), {
      chromaFilter,
      chromaOut,
      matrix: { weights: to.weights, range: "full" },
    });
    const format = formatLike(floats.format, { bits: target.bits });
    const coding = { bits: target.bits, full: to.full };
    const steps = args.dither
      ? dither(format.planes, FLOAT, coding, "diffused", target.bits)
      : recode(format.planes, FLOAT, coding);
    const coded = steps.reduce((coded, step) => coded.through(step, { format }), floats);
    const tagged = coded.mapProps((props) => withIntProps(props, { _ColorRange: rangeCode(to.full) }));
    return args.clip.withVideo(convertVideo(tagged, target, { chromaFilter, chromaOut }));
  },
});

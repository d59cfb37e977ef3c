import {
  defineFilter,
  type Filter,
  type FormatTraits,
  type PixelFormat,
  requirePixelFormat,
  type VideoClip,
  videoClip,
} from "@framefarm/core";
import { type ArgumentsOf, bool, Fault, float, optional } from "@framefarm/script";
import type { ChromaLocation } from "../resize/resample.ts";
import { keyParam, NAMED_IMPULSES } from "./chroma-filters.ts";
import { placementParam } from "./chroma-siting.ts";
import { matrixParam } from "./color-space.ts";
import { convertVideo } from "./convert-video.ts";
import { formatLike } from "./format-like.ts";
import { backToYuy2, classicConversion, YUY2 } from "./yuy2.ts";

const clip = videoClip();
const matrix = optional(matrixParam());
const interlaced = optional(bool(), false);
const chroma = { ChromaInPlacement: optional(placementParam()), chromaresample: optional(keyParam(NAMED_IMPULSES)) };
const tuning = { param1: optional(float()), param2: optional(float()), param3: optional(float()) };
const rgbParams = { clip, matrix, interlaced, ...chroma, ...tuning };
const yuvParams = { clip, interlaced, matrix, ...chroma, ...tuning };
const placedParams = { clip, interlaced, matrix, ...chroma, ChromaOutPlacement: optional(placementParam()), ...tuning };

type Arguments = ArgumentsOf<typeof yuvParams> & { readonly ChromaOutPlacement?: ChromaLocation };
type Target = (source: PixelFormat) => PixelFormat;

function converted(args: Arguments, format: PixelFormat): VideoClip {
  const { video } = args.clip;
  const { matrix, interlaced, chromaresample, param1, param2, param3 } = args;
  const [chromaIn, chromaOut] = [args.ChromaInPlacement, args.ChromaOutPlacement];
  if (video.format.family === "rgb" && format.family === "rgb" && (chromaIn ?? chromaresample))
    throw new Fault(`ChromaInPlacement and chromaresample are for YUV clips (got ${video.format.name})`);
  if (video.format === YUY2 && format === YUY2) return args.clip;

  const plain = [chromaIn, chromaOut, chromaresample, param1, param2, param3].every((given) => given === undefined);
  const classic = plain ? classicConversion(video, format, matrix, interlaced) : undefined;
  const chromaFilter = NAMED_IMPULSES[chromaresample ?? "bicubic"](param1, param2, param3);
  return args.clip.withVideo(
    classic ??
      convertVideo(video, format, { matrix, interlaced, chromaIn, chromaOut: chromaOut ?? "left", chromaFilter }),
  );
}

/** A format's old name, which is only for clips of 8 bits. */
function eightBit(name: string): Target {
  return (source) => {
    if (source.bits === 8) return requirePixelFormat(name);
    throw new Fault(`clip must have 8 bits (got ${source.name}); use ConvertBits(8) first`);
  };
}

const planar = (source: PixelFormat, traits: Partial<FormatTraits>): PixelFormat =>
  formatLike(source, { packed: false, subsampleX: 0, subsampleY: 0, alpha: false, ...traits });

function packedRgb(source: PixelFormat): PixelFormat {
  if (source.bits !== 8 && source.bits !== 16)
    throw new Fault(`clip must have 8 or 16 bits (got ${source.name}); use ConvertToPlanarRGB or ConvertToRGB64`);
  const alpha = source.family !== "rgb" || source.alpha;
  return formatLike(source, { family: "rgb", packed: true, subsampleX: 0, subsampleY: 0, alpha });
}

function converter(suffix: string, what: string, params: typeof yuvParams, target: Target): Filter {
  return defineFilter({
    name: `ConvertTo${suffix}`,
    summary: `Converts to ${what}.`,
    params,
    create: (args) => converted(args, target(args.clip.video.format)),
  });
}

function greyConverter(suffix: string, what: string, target: Target): Filter {
  return defineFilter({
    name: `ConvertTo${suffix}`,
    summary: `Keeps only the luma, ${what}. RGB keeps its range unless \`matrix\` names one.`,
    params: { clip, matrix },
    create: ({ clip, matrix }) => clip.withVideo(convertVideo(clip.video, target(clip.video.format), { matrix })),
  });
}

const SUBSAMPLINGS = [
  { digits: "420", classic: "YV12", subsampleX: 1, subsampleY: 1, params: placedParams },
  { digits: "422", classic: "YV16", subsampleX: 1, subsampleY: 0, params: placedParams },
  { digits: "444", classic: "YV24", subsampleX: 0, subsampleY: 0, params: yuvParams },
];

export const convertTo: readonly Filter[] = [
  ...SUBSAMPLINGS.flatMap(({ digits, classic, subsampleX, subsampleY, params }) => {
    const ratio = [...digits].join(":");
    const yuv = (source: PixelFormat, alpha: boolean) =>
      planar(source, { family: "yuv", subsampleX, subsampleY, alpha });
    return [
      converter(classic, `8-bit ${ratio} without alpha`, params, eightBit(classic)),
      converter(`YUV${digits}`, `${ratio} of the same depth; a planar clip keeps its alpha`, params, (source) =>
        yuv(source, source.alpha && !source.packed),
      ),
      converter(`YUVA${digits}`, `${ratio} of the same depth, with alpha`, params, (source) => yuv(source, true)),
    ];
  }),
  ...["YV411", "YUV411"].map((name) => converter(name, "8-bit 4:1:1", yuvParams, eightBit(name))),
  converter("YUY2", "packed 8-bit 4:2:2", yuvParams, eightBit("YUY2")),
  defineFilter({
    name: "ConvertBackToYUY2",
    summary: "Converts RGB or YV24 that came from YUY2 back, with the chroma of the left pixel of each pair.",
    params: { clip, matrix },
    create: ({ clip, matrix }) => {
      const { format } = clip.video;
      if (format === YUY2) return clip;
      if (format.name !== "YV24" && !(format.family === "rgb" && format.bits === 8))
        throw new Fault(`clip must be 8-bit RGB, YV24 or YUY2 (got ${format.name}); use ConvertToYUY2`);
      return clip.withVideo(backToYuy2(clip.video, matrix));
    },
  }),
  greyConverter("Y8", "of an 8-bit clip", eightBit("Y8")),
  greyConverter("Y", "at the same depth", (source) => planar(source, { family: "gray" })),
  converter("RGB", "packed RGB of the same depth; YUV gives RGB32 or RGB64", rgbParams, packedRgb),
  ...["RGB24", "RGB32", "RGB48", "RGB64"].map((name) =>
    converter(name, `${name}, from any depth`, rgbParams, () => requirePixelFormat(name)),
  ),
  converter("PlanarRGB", "planar RGB of the same depth", rgbParams, (source) => planar(source, { family: "rgb" })),
  converter("PlanarRGBA", "planar RGB of the same depth, with alpha", rgbParams, (source) =>
    planar(source, { family: "rgb", alpha: true }),
  ),
];

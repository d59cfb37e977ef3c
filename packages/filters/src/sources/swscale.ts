import {
  ColorRange,
  defineFilter,
  type FrameProps,
  intProp,
  libavPixelFormat,
  Matrix,
  operation,
  type PixelFormat,
  pixelFormatNamed,
  requirePixelFormat,
  type Video,
  videoClip,
  withIntProps,
} from "@framefarm/core";
import { type ArgumentsOf, choice, Fault, int, optional, type Param, refine, string } from "@framefarm/script";
import { SCALERS } from "./decoded-video.ts";

/** `_Matrix` of what swscale makes from RGB. */
const BT470BG = 5;

/** Throws unless every supported FFmpeg has this format. */
function requireInLibav(format: PixelFormat): PixelFormat {
  const { family, bits, alpha, subsampleY, name } = format;
  const lacking = (family === "yuv" && bits === 32) || (alpha && (bits === 14 || (bits === 12 && subsampleY > 0)));
  if (lacking) throw new Fault(`cannot be ${name}: FFmpeg has no float YUV, no 14-bit alpha and no YUVA420P12`);
  return format;
}

/** AviSynth's name of a format, or that of FFMS2 or L-SMASH Works. Empty means no change. */
export function libavFormat(): Param<PixelFormat | undefined> {
  return refine(string(), (written) => {
    if (written === "") return undefined;
    const name = written
      .toUpperCase()
      .replace(/^GRAY/, "Y")
      .replace(/^GBR/, "RGB")
      .replace(/^YUV410P8$/, "YUV9")
      // AviSynth has no 9-bit formats.
      .replace(/P9$/, "P10");
    return requireInLibav(pixelFormatNamed(name) ?? requirePixelFormat(written));
  });
}

export const scalingParams = {
  width: optional(int(), -1),
  height: optional(int(), -1),
  resizer: optional(choice(Object.keys(SCALERS) as (keyof typeof SCALERS)[]), "BICUBIC"),
  colorspace: optional(libavFormat()),
};

export interface Scaling {
  readonly format?: PixelFormat;
  readonly width?: number;
  readonly height?: number;
  readonly scaler: number;
}

export function scalingOf({ width, height, resizer, colorspace }: ArgumentsOf<typeof scalingParams>): Scaling {
  return {
    format: colorspace,
    width: width > 0 ? width : undefined,
    height: height > 0 ? height : undefined,
    scaler: SCALERS[resizer],
  };
}

export function scaled(video: Video, scaling: Scaling): Video {
  const { format = video.format, width = video.width, height = video.height, scaler } = scaling;
  if (format === video.format && width === video.width && height === video.height) return video;
  const props = video.firstProps;
  const input = {
    format: libavPixelFormat(video.format),
    matrix: intProp(props, "_Matrix") ?? Matrix.unspecified,
    full: intProp(props, "_ColorRange") === ColorRange.full,
  };
  const scale = operation("scale", () => ({ input, format: libavPixelFormat(format), width, height, scaler }));
  const result = video.through(scale, { format, width, height });
  const toRgb = format.family === "rgb";
  if (toRgb === (video.format.family === "rgb")) return result;
  const tags = toRgb
    ? { _Matrix: Matrix.rgb, _ColorRange: ColorRange.full, _ChromaLocation: undefined }
    : { _Matrix: BT470BG, _ColorRange: ColorRange.limited };
  return result.mapProps((old): FrameProps => withIntProps(old, tags));
}

export const swScale = defineFilter({
  name: "SWScale",
  summary: "Resizes and converts with FFmpeg's swscale.",
  params: {
    clip: refine(videoClip(), (clip) => {
      requireInLibav(clip.video.format);
      return clip;
    }),
    ...scalingParams,
  },
  create: (args) => args.clip.withVideo(scaled(args.clip.video, scalingOf(args))),
});

import {
  BIT_DEPTHS,
  ColorRange,
  type Fraction,
  type FrameProps,
  fraction,
  libavPixelFormat,
  NO_PROPS,
  operation,
  Picture,
  type PixelFormat,
  pixelFormatWith,
  requirePixelFormat,
  simplestBetween,
  Video,
  withIntProps,
} from "@framefarm/core";
import type { PictureDescription, VideoIndex } from "@framefarm/native";
import { cropOperation } from "../geometry/crop.ts";
import type { MediaAsset } from "./media-asset.ts";

/** swscale's flags, by the names that scripts use. */
export const SCALERS = {
  FAST_BILINEAR: 0x1,
  BILINEAR: 0x2,
  BICUBIC: 0x4,
  X: 0x8,
  POINT: 0x10,
  AREA: 0x20,
  BICUBLIN: 0x40,
  GAUSS: 0x80,
  SINC: 0x100,
  LANCZOS: 0x200,
  SPLINE: 0x400,
} as const;

export interface Decoding {
  readonly threads: number;
  /** Each defaults to that of the first picture. */
  readonly format?: PixelFormat;
  readonly width?: number;
  readonly height?: number;
  readonly scaler: number;
}

/** A video track as a clip's picture: frame n is the nth picture of a linear decode. */
export function decodedVideo(asset: MediaAsset, track: number, decoding: Decoding): Video {
  const index = asset.videoIndex(track);
  const { picture, packets, pictures } = index;
  const { threads, scaler, format = nearestFormat(picture) } = decoding;
  const { width = picture.width, height = picture.height } = decoding;
  const params = {
    file: asset.file,
    track,
    threads,
    packets,
    pictures,
    format: libavPixelFormat(format),
    width,
    height,
    scaler,
  };
  const decode = operation("decodeVideo", () => params);
  let plan = (n: number): Picture => new Picture(decode, [], n);

  // AviSynth has no half chroma samples, so an odd size loses its last column or row.
  const even = {
    width: width - (width % (1 << format.subsampleX)),
    height: height - (height % (1 << format.subsampleY)),
  };
  if (even.width !== width || even.height !== height) {
    const crop = cropOperation(format, { left: 0, top: 0, ...even });
    plan = (n) => new Picture(crop, [new Picture(decode, [], n)]);
  }
  const props = propsOf(index, format);
  return new Video({
    format,
    ...even,
    frames: pictures.length,
    fps: frameRate(index),
    fieldBased: false,
    frame: (n) => ({ picture: plan(n), props }),
    parity: () => picture.topFieldFirst,
  });
}

/** The AviSynth format that holds a picture without loss, or with the least. */
function nearestFormat(picture: PictureDescription): PixelFormat {
  const { family, alpha, planar } = picture;
  const bits = BIT_DEPTHS.find((depth) => depth >= picture.bits) ?? 32;
  if (family === "rgb" && bits === 8 && !planar) return requirePixelFormat("RGB32");
  const traits = { ...picture, bits, alpha: alpha && family !== "gray", packed: false };
  return (
    pixelFormatWith(traits) ??
    pixelFormatWith({ ...traits, subsampleX: 0, subsampleY: 0 }) ??
    requirePixelFormat("YV24")
  );
}

/** The container's rate if the timestamps bear it out, else their average. */
function frameRate({ times, timeBase, nominalRate }: VideoIndex): Fraction {
  const nominal = nominalRate.num > 0 && nominalRate.den > 0 ? fraction(nominalRate.num, nominalRate.den) : undefined;
  const ticks = (times.at(-1) ?? 0) - (times[0] ?? 0);
  if (!(ticks > 0)) return nominal ?? fraction(25, 1);
  const rateOver = (span: number): number => ((times.length - 1) * timeBase.den) / (span * timeBase.num);
  // Each end is rounded to a tick.
  const [low, high] = [rateOver(ticks + 1), rateOver(Math.max(ticks - 1, 0.5))];
  if (nominal && nominal.num >= low * nominal.den && nominal.num <= high * nominal.den) return nominal;
  return simplestBetween(rateOver(ticks) * (1 - 1e-7), rateOver(ticks) * (1 + 1e-7));
}

function propsOf({ picture, sampleAspect }: VideoIndex, format: PixelFormat): FrameProps {
  const rgb = format.family === "rgb";
  // swscale turns RGB into limited-range BT.601.
  const fromRgb = picture.family === "rgb" && !rgb;
  const range = rgb ? 2 : fromRgb ? 1 : picture.range;
  return withIntProps(NO_PROPS, {
    _Matrix: rgb ? 0 : fromRgb ? 5 : picture.matrix,
    _Primaries: picture.primaries,
    _Transfer: picture.transfer,
    _ColorRange: range === 0 ? undefined : range === 2 ? ColorRange.full : ColorRange.limited,
    _ChromaLocation: picture.chromaLocation > 0 && format.subsampleX > 0 ? picture.chromaLocation - 1 : undefined,
    _FieldBased: picture.interlaced ? (picture.topFieldFirst ? 2 : 1) : 0,
    _SARNum: sampleAspect.num > 0 ? sampleAspect.num : undefined,
    _SARDen: sampleAspect.num > 0 ? sampleAspect.den : undefined,
  });
}

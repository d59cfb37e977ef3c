import {
  BIT_DEPTHS,
  libavPixelFormat,
  operation,
  Picture,
  type PixelFormat,
  pixelFormatWith,
  requirePixelFormat,
  Video,
} from "@framefarm/core";
import type { PictureDescription } from "@framefarm/native";
import { cropOperation } from "../geometry/crop.ts";
import type { MediaAsset, VideoDecoder } from "./media-asset.ts";
import { sourceProps } from "./source-props.ts";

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

export interface Decoding extends VideoDecoder {
  readonly threads: number;
  /** Each defaults to that of the first picture. */
  readonly format?: PixelFormat;
  readonly width?: number;
  readonly height?: number;
  readonly scaler: number;
}

/** A video track as a clip's picture: frame n is the nth picture of a linear decode. */
export function decodedVideo(asset: MediaAsset, track: number, decoding: Decoding): Video {
  const table = asset.frameTable(track, decoding);
  const { picture, packets, pictures, hashes, damaged } = table.index;
  const { threads, scaler, format = nearestFormat(picture) } = decoding;
  const { width = picture.width, height = picture.height } = decoding;
  const params = {
    file: asset.file,
    track,
    threads: damaged ? 1 : threads,
    decoder: decoding.decoder ?? "",
    decoderOptions: {},
    packets,
    pictures,
    hashes,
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
  const propsOf = sourceProps(table, format);
  return new Video({
    format,
    ...even,
    frames: pictures.length,
    fps: table.rate,
    timing: table.variable ? { startOf: (n) => table.secondsOf(n) } : undefined,
    fieldBased: false,
    frame: (n) => ({ picture: plan(n), props: propsOf(n) }),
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

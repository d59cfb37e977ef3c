// How ImageWriter stores a frame in each type of file.

import { libavPixelFormat, type PixelFormat, type VideoInfo } from "@framefarm/core";
import type { KernelParams } from "@framefarm/native";
import { Fault } from "@framefarm/script";

export const IMAGE_TYPES = [
  ...["ebmp", "bmp", "dds", "jpg", "jpe", "jpeg", "pcx", "png", "pbm", "pgm", "ppm"],
  ...["tga", "tif", "tiff", "raw", "sgi", "bw", "rgb", "rgba"],
];

interface Abilities {
  readonly encoder: string;
  /** What it may hold; otherwise the frame is converted to the nearest. */
  readonly grey?: boolean;
  readonly color?: boolean;
  readonly alpha?: boolean;
  /** The byte order of 16-bit samples, if it has them. */
  readonly deep?: "be" | "le";
  readonly order?: "bgr";
  /** For one that has a single layout. */
  readonly layout?: string;
}

const ALL = { grey: true, color: true, alpha: true };
const JPEG: Abilities = { encoder: "mjpeg", color: true, layout: "yuvj420p" };
const TIFF: Abilities = { encoder: "tiff", ...ALL, deep: "le" };
const SGI: Abilities = { encoder: "sgi", ...ALL, deep: "be" };
const ENCODED: Readonly<Record<string, Abilities>> = {
  bmp: { encoder: "bmp", ...ALL, order: "bgr" },
  tga: { encoder: "targa", ...ALL, order: "bgr" },
  png: { encoder: "png", ...ALL, deep: "be" },
  pcx: { encoder: "pcx", grey: true, color: true },
  pbm: { encoder: "pbm", grey: true, layout: "monow" },
  pgm: { encoder: "pgm", grey: true, deep: "be" },
  ppm: { encoder: "ppm", color: true, deep: "be" },
  ...{ jpg: JPEG, jpe: JPEG, jpeg: JPEG, tif: TIFF, tiff: TIFF, sgi: SGI, bw: SGI, rgb: SGI, rgba: SGI },
};

type Encoding = KernelParams["encodeImage"];

/** `type` is one of IMAGE_TYPES. */
export function imageEncoding(type: string, video: VideoInfo): Encoding {
  if (type === "ebmp") return ebmp(video);
  const { format } = video;
  if (format.family === "yuv" || (format.bits !== 8 && format.bits !== 16))
    throw new Fault(`type "${type}" needs RGB or grey of 8 or 16 bits (got ${format.name})`);
  const abilities = ENCODED[type];
  if (abilities) return { ...samples(format, abilities), encoder: abilities.encoder };
  return type === "dds" ? dds(video) : devilRaw(video);
}

function samples(format: PixelFormat, can: Omit<Abilities, "encoder">): Pick<Encoding, "input" | "planar" | "format"> {
  const grey = format.family === "gray" ? can.grey : !can.color;
  const alpha = format.alpha && can.alpha === true;
  const deep = format.bits === 16 ? can.deep : undefined;
  const channels = grey ? "gray" : (can.order ?? "rgb") + (alpha ? "a" : "");
  const pixelBits = (grey ? 1 : alpha ? 4 : 3) * (deep ? 16 : 8);
  return {
    input: libavPixelFormat(format),
    planar: libavPixelFormat({ ...format, family: grey ? "gray" : "rgb", alpha, bits: deep ? 16 : 8 }),
    format: can.layout ?? channels + (deep ? pixelBits + deep : pixelBits === 24 ? "24" : ""),
  };
}

/** A little-endian header, zero but for `fields`. */
function header(
  size: number,
  magic: string,
  fields: readonly (readonly [at: number, value: number, bytes?: number])[],
) {
  const bytes = Buffer.alloc(size);
  bytes.write(magic);
  for (const [at, value, length = 4] of fields) bytes.writeUIntLE(value, at, length);
  return bytes;
}

/** A BMP whose number of planes and bits a pixel stand for AviSynth's pixel types. */
function ebmp({ format, width, height }: VideoInfo): Encoding {
  const yuv = format.family === "yuv";
  if (format.bits !== 8 || (yuv && (format.alpha || format.name === "YUV9")))
    throw new Fault(`type "ebmp" needs 8-bit RGB, Y8, YUY2, YV12, YV16, YV24 or YV411 (got ${format.name})`);
  const planar = yuv && !format.packed;
  const bits = format.planes.reduce((sum, { subsampleX, subsampleY }) => sum + (8 >> (subsampleX + subsampleY)), 0);
  const padded = (bytes: number): number => Math.ceil(bytes / 4) * 4;
  const size = planar
    ? format.planes.reduce((sum, plane) => sum + padded(width >> plane.subsampleX) * (height >> plane.subsampleY), 0)
    : padded((width * bits) / 8) * height;
  const input = libavPixelFormat(format);
  const headerSize = 54;
  return {
    ...(yuv ? { input, planar: input, format: planar ? input : "yuyv422" } : samples(format, { ...ALL, order: "bgr" })),
    rowAlignment: 4,
    bottomUp: !yuv,
    header: header(headerSize, "BM", [
      [2, headerSize + size],
      [10, headerSize],
      [14, 40],
      [18, width],
      [22, height],
      [26, planar ? 3 : 1, 2],
      [28, bits, 2],
      [34, size],
    ]),
  };
}

/** One uncompressed surface of 8-bit colour. */
function dds({ format, width, height }: VideoInfo): Encoding {
  const bytes = format.alpha ? 4 : 3;
  // The flags say that size, pitch and pixel format are given, that it is RGB with or without alpha, and a texture.
  const [given, kind, texture] = [0x100f, format.alpha ? 0x41 : 0x40, 0x1000];
  const masks = [0xff0000, 0xff00, 0xff, format.alpha ? 0xff000000 : 0].map((mask, i) => [92 + 4 * i, mask] as const);
  return {
    ...samples(format, { color: true, alpha: true, order: "bgr" }),
    rowAlignment: 1,
    bottomUp: false,
    header: header(128, "DDS ", [
      [4, 124],
      [8, given],
      [12, height],
      [16, width],
      [20, width * bytes],
      [76, 32],
      [80, kind],
      [88, 8 * bytes],
      ...masks,
      [108, texture],
    ]),
  };
}

/** Width, height, depth, channels and bytes a sample, and then the frame as AviSynth holds it in memory. */
function devilRaw({ format, width, height }: VideoInfo): Encoding {
  return {
    ...samples(format, { ...ALL, order: "bgr", deep: "le" }),
    rowAlignment: 1,
    bottomUp: format.family === "rgb",
    header: header(14, "", [
      [0, width],
      [4, height],
      [8, 1],
      [12, format.planes.length, 1],
      [13, format.sampleBytes, 1],
    ]),
  };
}

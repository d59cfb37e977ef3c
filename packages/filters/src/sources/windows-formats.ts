// The `pixel_type` of AviSource and DirectShowSource: the formats that a Windows codec is asked for.

import { type PixelFormat, pixelFormatNamed, pixelFormatWith, requirePixelFormat } from "@framefarm/core";
import type { PictureDescription } from "@framefarm/native";
import { Fault, optional, type Param, refine, string } from "@framefarm/script";
import { libavFormat } from "./swscale.ts";

/** Undefined stands for the format nearest to the picture's. */
export type FormatChoice = (picture: PictureDescription) => PixelFormat | undefined;

const FOURCCS: Readonly<Record<string, string>> = {
  I420: "YV12",
  NV12: "YV12",
  AYUV: "YV24",
  Y41P: "YV411",
  Y411: "YV411",
  ARGB: "RGB32",
  R210: "RGBP10",
  R10K: "RGBP10",
  V210: "YUV422P10",
  P210: "YUV422P10",
  P216: "YUV422P16",
  P010: "YUV420P10",
  P016: "YUV420P16",
  V410: "YUV444P10",
};

const classicYuv: FormatChoice = ({ subsampleY }) => requirePixelFormat(subsampleY > 0 ? "YV12" : "YUY2");

const anyFormat: FormatChoice = ({ family, bits, planar, subsampleX }) => {
  if (bits > 8) return undefined;
  if (family === "rgb") return requirePixelFormat("RGB32");
  return family === "yuv" && !planar && subsampleX === 1 ? requirePixelFormat("YUY2") : undefined;
};

/** The names that leave the codec a choice. */
const GROUPS: Readonly<Record<string, FormatChoice>> = {
  "": anyFormat,
  FULL: anyFormat,
  AUTO: (picture) => (picture.family === "rgb" ? requirePixelFormat("RGB32") : classicYuv(picture)),
  RGB: () => requirePixelFormat("RGB32"),
  YUV: classicYuv,
  YUVEX: (picture) =>
    pixelFormatWith({ ...picture, family: "yuv", bits: 8, alpha: false, packed: false }) ?? requirePixelFormat("YV24"),
  RGBP: (picture) => deep("RGBP", picture) ?? requirePixelFormat("RGBP"),
  Y: (picture) => deep("Y", picture) ?? requirePixelFormat("Y8"),
};

const deep = (stem: string, { bits }: PictureDescription): PixelFormat | undefined => pixelFormatNamed(stem + bits);

function choiceNamed(written: string): FormatChoice {
  // A plus only says how a Windows codec pads its rows.
  const name = written.replace(/^\+/, "").toUpperCase();
  const group = GROUPS[name];
  if (group) return group;
  if (!FOURCCS[name] && !pixelFormatNamed(name)) {
    const others = [...Object.keys(GROUPS), ...Object.keys(FOURCCS)].filter(Boolean).join(", ");
    throw new Fault(`must be a pixel type such as YV12, or one of ${others} (got "${written}")`);
  }
  const format = libavFormat().read(FOURCCS[name] ?? name);
  return () => format;
}

export const pixel_type: Param<FormatChoice> = refine(optional(string(), "FULL"), choiceNamed);

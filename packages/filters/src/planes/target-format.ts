import {
  type ColorFamily,
  type FormatTraits,
  type PixelFormat,
  pixelFormatNamed,
  pixelFormatWith,
} from "@framefarm/core";
import { Fault } from "@framefarm/script";

const WITHOUT_DEPTH = /^(rgba?p|yuva?4\d\d)$/i;

/** A planar format without subsampling or alpha, unless `traits` say otherwise. */
export function formatOf(family: ColorFamily, bits: number, traits: Partial<FormatTraits> = {}): PixelFormat {
  const wanted = { family, bits, subsampleX: 0, subsampleY: 0, alpha: false, packed: false, ...traits };
  const format = pixelFormatWith(wanted);
  if (format) return format;
  const chroma = `chroma at 1/${1 << wanted.subsampleX} of the width and 1/${1 << wanted.subsampleY} of the height`;
  throw new Fault(`no ${bits}-bit pixel type${wanted.alpha ? " with alpha" : ""} has ${chroma}`);
}

/** The format that a `pixel_type` names. Names without a depth, such as "Y", "RGBP" and "YUV420", take `bits`. */
export function formatAtDepth(name: string, bits: number): PixelFormat {
  if (name.toLowerCase() === "y") return formatOf("gray", bits);
  const named = pixelFormatNamed(name);
  if (!named) {
    throw new Fault(
      `pixel_type must be a pixel type such as "RGB32", or one without its depth such as "RGBP" (got "${name}")`,
    );
  }
  const format = (WITHOUT_DEPTH.test(name) && pixelFormatWith({ ...named, bits })) || named;
  if (format.bits !== bits) throw new Fault(`pixel_type must have ${bits} bits, as the source does (got "${name}")`);
  return format;
}

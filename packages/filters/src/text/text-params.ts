import { type ArgumentsOf, bool, float, int, optional, type Param, refine, string } from "@framefarm/script";
import { TEXT_LIMITS, type TextStyle } from "./text-style.ts";

/** AviSynth draws at eight times the size, so its lengths come in eighths of a pixel. */
export function eighths(range: { readonly min?: number; readonly max?: number } = {}): Param<number> {
  return refine(float(range), (value) => Math.round(value * 8) / 8);
}

export const position = optional(eighths({ min: -(2 ** 28), max: 2 ** 28 }));
export const alignment = int({ min: 1, max: 9 });
export const fontSize = eighths({ min: 1, max: TEXT_LIMITS.size });
export const signedLength = eighths({ min: -TEXT_LIMITS.size, max: TEXT_LIMITS.size });
/** In eighths of a pixel. */
export const spacing = int({ min: -(2 ** 24), max: 2 ** 24 });

const color = refine(int(), (value) => value >>> 0);
export const colorParams = (text: number = 0xffff00) => ({
  text_color: optional(color, text),
  halo_color: optional(color, 0),
});
export const shapeParams = { font_width: optional(signedLength, 0), font_angle: optional(float(), 0) };
export const faceParams = {
  bold: optional(bool(), true),
  italic: optional(bool(), false),
  noaa: optional(bool(), false),
};

/** What the filters that show a counter have after their own parameters. */
export const counterParams = {
  x: position,
  y: position,
  font: optional(string(), "Arial"),
  size: optional(fontSize, 24),
  ...colorParams(),
  ...shapeParams,
  ...faceParams,
};

type LookArgs = Pick<ArgumentsOf<typeof counterParams>, "font" | "text_color" | "halo_color" | "bold"> &
  Partial<ArgumentsOf<typeof counterParams>>;

/** The style that the shared parameters describe, but for the size and the place. */
export function lookOf(args: LookArgs): Partial<TextStyle> {
  return {
    font: args.font,
    textColor: args.text_color,
    haloColor: args.halo_color,
    width: Math.abs(args.font_width ?? 0),
    angle: Math.round(((args.font_angle ?? 0) % 360) * 10) / 10,
    bold: args.bold,
    italic: args.italic ?? false,
    antialias: !args.noaa,
  };
}

import { type FormatTraits, type PixelFormat, pixelFormatWith } from "@framefarm/core";
import { Fault } from "@framefarm/script";

/** The format that differs from `format` by `changes`. */
export function formatLike(format: PixelFormat, changes: Partial<FormatTraits>): PixelFormat {
  const traits = { ...format, ...changes };
  const found = pixelFormatWith(traits);
  if (found) return found;
  const what = `${traits.bits}-bit ${traits.family.toUpperCase()}${traits.alpha ? " with alpha" : ""}`;
  throw new Fault(`there is no such layout of ${what} to convert ${format.name} to`);
}

import { intProp, type Video } from "@framefarm/core";
import type { TextStyle } from "./text-style.ts";

export const PLACEMENTS = [
  "auto",
  "left",
  "MPEG2",
  "center",
  "MPEG1",
  "jpeg",
  "top_left",
  "top",
  "bottom_left",
  "bottom",
  "DV",
] as const;
const CENTRED_PLACEMENTS: readonly string[] = ["center", "MPEG1", "jpeg", "top", "bottom"];
/** The same, as values of `_ChromaLocation`. */
const CENTRED_LOCATIONS: readonly (number | undefined)[] = [1, 3, 5];

/** The sizes of Terminus whose letters are not half as wide as they are tall. */
const TERMINUS_WIDTHS = new Map([
  [14, 8],
  [18, 10],
]);

/** A style as AviSynth+'s Text reads it: the cells of its two bitmap fonts, and a halo colour whose top byte is a mode. */
export function terminalStyle(
  style: TextStyle,
  video: Video,
  placement: (typeof PLACEMENTS)[number] = "auto",
): TextStyle {
  const builtIn = style.fontFile ? "" : style.font.toLowerCase();
  const size = builtIn === "info_h" ? 20 : style.size;
  const cell = builtIn === "terminus" || builtIn === "info_h" ? (TERMINUS_WIDTHS.get(size) ?? Math.abs(size) / 2) : 0;
  const mode = style.haloColor >>> 24;
  const centred =
    placement === "auto"
      ? CENTRED_LOCATIONS.includes(intProp(video.firstProps, "_ChromaLocation"))
      : CENTRED_PLACEMENTS.includes(placement);
  return {
    ...style,
    size,
    width: style.width || cell,
    ligatures: false,
    textColor: style.textColor & 0xffffff,
    haloColor: mode === 0 || mode === 0xfe ? style.haloColor & 0xffffff : 0xff000000,
    chromaLeft: !centred,
    boxed: mode >= 0xfe,
  };
}

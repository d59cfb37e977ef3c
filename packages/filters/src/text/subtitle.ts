import { defineFilter, type FilterCall, type VideoClip, videoClip } from "@framefarm/core";
import { type ArgumentsOf, bool, choice, filePath, inert, int, optional, string } from "@framefarm/script";
import { layOut, type PlacedLine } from "./layout.ts";
import { stampOf } from "./stamp.ts";
import { PLACEMENTS, terminalStyle } from "./terminal-style.ts";
import {
  alignment,
  colorParams,
  faceParams,
  lookOf,
  position,
  shapeParams,
  signedLength,
  spacing,
} from "./text-params.ts";
import { PLAIN_STYLE, type TextStyle } from "./text-style.ts";
import { Typesetter } from "./typesetter.ts";

export const rangeParams = { first_frame: optional(int(), 0), last_frame: optional(int()) };

export const params = {
  clip: videoClip(),
  text: string(),
  x: position,
  y: position,
  ...rangeParams,
  font: optional(string(), "Arial"),
  size: optional(signedLength, 18),
  ...colorParams(),
  align: optional(alignment),
  spc: optional(spacing, 0),
  lsp: optional(spacing),
  ...shapeParams,
  interlaced: optional(bool(), false),
  font_filename: optional(filePath()),
  utf8: inert(bool(), "text is always Unicode"),
  ...faceParams,
};

type Args = ArgumentsOf<typeof params>;

export const subtitle = defineFilter({
  name: "Subtitle",
  summary: "Draws [text](text.md) with a halo on a range of frames.",
  params,
  create: (args, call) => label(args, { ...styleOf(args), onBaseline: true }, call),
});

export const text = defineFilter({
  name: "Text",
  summary:
    "Like Subtitle, but monospaced; a `halo_color` that starts with $FF or $FE dims the picture behind the text.",
  params: {
    ...params,
    font: optional(string(), "Terminus"),
    bold: optional(bool(), false),
    placement: optional(choice(PLACEMENTS), "auto"),
  },
  create: (args, call) => label(args, terminalStyle(styleOf(args), args.clip.video, args.placement), call),
});

export function styleOf(args: Args): TextStyle {
  const { x, y, clip, size, spc, lsp = 0, interlaced } = args;
  return {
    ...PLAIN_STYLE,
    ...lookOf(args),
    x: x === -1 ? clip.video.width >> 1 : x,
    y: y === -1 ? clip.video.height >> 1 : y,
    align: args.align ?? (x === -1 ? 2 : 7),
    fontFile: args.font_filename,
    size,
    letterSpacing: spc / 8,
    lineSpacing: lsp / 8,
    interlaced,
  };
}

function label(args: Args, style: TextStyle, call: FilterCall): VideoClip {
  const typesetter = new Typesetter(style, call);
  return showLines(args, layOut(args.lsp === undefined ? args.text : withBreaks(args.text), typesetter), typesetter);
}

/** A backslash and an n break the line, unless another backslash comes first. */
export function withBreaks(text: string): string {
  return text.replace(/\\?\\n/g, (found) => (found.length === 2 ? "\n" : "\\n"));
}

export function showLines(
  { clip, first_frame, last_frame = Infinity }: Pick<Args, "clip" | "first_frame" | "last_frame">,
  lines: readonly PlacedLine[],
  typesetter: Typesetter,
): VideoClip {
  const { video } = clip;
  const stamp = stampOf(lines, typesetter, video);
  const frame = (n: number) => (n >= first_frame && n <= last_frame ? stamp(video.frame(n)) : video.frame(n));
  return clip.withVideo(video.with({ frame }));
}

import { defineFilter, videoClip } from "@framefarm/core";
import { bool, choice, Fault, filePath, optional, string } from "@framefarm/script";
import { hyphenatorFor, LANGUAGES } from "./hyphenation.ts";
import { Justifier, LAST_LINES } from "./justification.ts";
import { linesOf, stack } from "./layout.ts";
import { rangeParams, showLines, withBreaks } from "./subtitle.ts";
import {
  alignment,
  colorParams,
  eighths,
  faceParams,
  fontSize,
  lookOf,
  position,
  shapeParams,
  spacing,
} from "./text-params.ts";
import { PLAIN_STYLE } from "./text-style.ts";
import { Typesetter } from "./typesetter.ts";

export const paragraph = defineFilter({
  name: "Paragraph",
  summary:
    "Framefarm's own: draws a [justified, hyphenated block](text.md#paragraph) of text, for title cards and credits.",
  params: {
    clip: videoClip(),
    text: string(),
    width: optional(eighths({ min: 1, max: 65_536 })),
    x: position,
    y: position,
    ...rangeParams,
    font: optional(string(), "Times New Roman"),
    size: optional(fontSize, 24),
    ...colorParams(0xffffff),
    align: optional(alignment, 5),
    spc: optional(spacing, 0),
    lsp: optional(spacing, 0),
    ...shapeParams,
    interlaced: optional(bool(), false),
    font_filename: optional(filePath()),
    ...faceParams,
    bold: optional(bool(), false),
    indent: optional(eighths({ min: 0 }), 0),
    last_line: optional(choice(LAST_LINES), "start"),
    language: optional(choice(LANGUAGES), "en-us"),
    hyphenate: optional(bool(), true),
    optical_margins: optional(bool(), true),
    ligatures: optional(bool(), true),
  },
  create: (args, call) => {
    const { clip, x, y, align, size, interlaced, ligatures, indent, width = clip.video.width * 0.8 } = args;
    if (indent >= width) throw new Fault(`indent must be less than the width, ${width} (got ${indent})`);
    const spacings = { letterSpacing: args.spc / 8, lineSpacing: args.lsp / 8 };
    const style = {
      ...lookOf(args),
      ...spacings,
      x,
      y,
      align,
      size,
      interlaced,
      ligatures,
      fontFile: args.font_filename,
    };
    const typesetter = new Typesetter({ ...PLAIN_STYLE, ...style }, call);
    const justifier = new Justifier(typesetter, {
      width,
      indent,
      lastLine: args.last_line,
      opticalMargins: args.optical_margins,
      hyphenate: args.hyphenate ? hyphenatorFor(args.language) : (word) => word,
    });
    const lines = linesOf(withBreaks(args.text)).flatMap((text) => justifier.set(text));
    return showLines(args, stack(lines, typesetter, width), typesetter);
  },
});

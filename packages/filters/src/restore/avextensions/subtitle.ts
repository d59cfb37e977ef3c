import { defineFilter } from "@framefarm/core";
import { int, optional } from "@framefarm/script";
import { overlayText } from "../../text/overlay-text.ts";
import { params, styleOf, withBreaks } from "../../text/subtitle.ts";
import { formatFrameNumber } from "./frame-format.ts";

// The plugin's own parameter comes before those that Subtitle gained later.
const { font_filename, utf8, bold, italic, noaa, ...classic } = params;

export const vSubtitle = defineFilter({
  name: "VSubtitle",
  summary:
    "Subtitle, with the frame number for a `%d` in the text. The result is cut to the length of the text or `format_space`, whichever is more.",
  params: { ...classic, format_space: optional(int(), 0), font_filename, utf8, bold, italic, noaa },
  create: (args, call) => {
    const { clip, text, first_frame, last_frame = Infinity } = args;
    const shown = (n: number): string => {
      const line = formatFrameNumber(text, n).slice(0, Math.max(args.format_space, text.length));
      return args.lsp === undefined ? line : withBreaks(line);
    };
    // A wrong format is an error now, not at the first frame.
    shown(0);
    const textAt = (n: number) => (n >= first_frame && n <= last_frame ? shown(n) : undefined);
    return clip.withVideo(overlayText(clip.video, textAt, call, { ...styleOf(args), onBaseline: true }));
  },
});

import { Clip, type FilterCall, RunTimeFilter, type Video } from "@framefarm/core";
import { type ArgumentsOf, Fault, optional, string, typeName } from "@framefarm/script";
import { overlayText } from "../text/overlay-text.ts";
import { colorParams, eighths, signedLength } from "../text/text-params.ts";
import { splitPath } from "./numbered-files.ts";
import type { Entry } from "./sequence-entries.ts";

const INFO_COLOR = 0xf0f080;
const coordinate = eighths({ min: -(2 ** 28), max: 2 ** 28 });

export const CAPTION_PARAMS = {
  x: optional(coordinate, 8),
  y: optional(coordinate, 12),
  font: optional(string(), "Arial"),
  size: optional(signedLength, 15),
  ...colorParams(0xffffff),
};
type CaptionArgs = ArgumentsOf<typeof CAPTION_PARAMS>;

/** For the `info` parameters. As in AviSynth, the letters grow with the frame. */
export function withInfo(video: Video, textAt: (n: number) => string, call: FilterCall): Video {
  return overlayText(video, textAt, call, {
    font: "Arial",
    size: Math.max(12, video.width >> 5),
    textColor: INFO_COLOR,
  });
}

/** Text placed as by Subtitle, where -1 centres. */
export function withCaption(video: Video, textAt: (n: number) => string, args: CaptionArgs, call: FilterCall): Video {
  const { x, y, font, size, text_color: textColor, halo_color: haloColor } = args;
  const place = { x: x === -1 ? video.width >> 1 : x, y: y === -1 ? video.height >> 1 : y, align: x === -1 ? 2 : 7 };
  return overlayText(video, textAt, call, { ...place, font, size, textColor, haloColor, bold: true, onBaseline: true });
}

/** Prints each frame's file name, its path or an expression of that, for a `textmode` of 1, 2 or 3. */
export function entryText(
  filterName: string,
  video: Video,
  entries: readonly Entry[],
  args: CaptionArgs & { readonly textmode: number; readonly expression?: string },
  call: FilterCall,
): Video {
  const pathAt = (n: number): string => entries[n]?.name ?? "";
  if (args.textmode < 3)
    return withCaption(video, args.textmode === 1 ? (n) => splitPath(pathAt(n))[1] : pathAt, args, call);

  const filter = new RunTimeFilter(filterName, call);
  const run = filter.script(args.expression ?? "");
  const { locals } = call.environment.topLevel;
  const textAt = (n: number): string => {
    // The script's own variable of this name is only hidden, so that no frame depends on an earlier one.
    const [had, hidden] = [locals.has("filename"), locals.get("filename")];
    locals.set("filename", pathAt(n));
    try {
      const text = run(new Clip(video, undefined), n);
      if (typeof text === "string") return text;
      throw new Fault(`expression must give a string (got ${typeName(text)})`);
    } finally {
      if (had) locals.set("filename", hidden);
      else locals.delete("filename");
    }
  };
  const captioned = withCaption(video, textAt, args, call);
  return filter.video(video, (n) => captioned.frame(n));
}

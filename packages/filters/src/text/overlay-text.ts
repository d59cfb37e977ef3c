import type { FilterCall, Frame, Video, VideoInfo } from "@framefarm/core";
import { layOut } from "./layout.ts";
import { type Stamp, stampOf } from "./stamp.ts";
import { PLAIN_STYLE, TEXT_LIMITS, type TextStyle } from "./text-style.ts";
import { Typesetter } from "./typesetter.ts";

export type { TextStyle } from "./text-style.ts";

export type TextPainter = (frame: Frame, text: string) => Frame;

/** Puts text that may differ from frame to frame on frames like those of `video`. Overlong text is cut short. */
export function textPainter(video: VideoInfo, call: FilterCall, style: Partial<TextStyle> = {}): TextPainter {
  const typesetter = new Typesetter({ ...PLAIN_STYLE, ...style }, call);
  let last: { readonly text: string; readonly stamp: Stamp } | undefined;
  return (frame, text) => {
    if (last?.text !== text) {
      const lines = layOut(text.slice(0, TEXT_LIMITS.characters), typesetter);
      last = { text, stamp: stampOf(lines, typesetter, video) };
    }
    return last.stamp(frame);
  };
}

/** By default the text is small, monospaced and at the top left. Frames without text pass through. */
export function overlayText(
  video: Video,
  textAt: (n: number) => string | undefined,
  call: FilterCall,
  style?: Partial<TextStyle>,
): Video {
  const paint = textPainter(video, call, style);
  return video.with({
    frame: (n) => {
      const [frame, text] = [video.frame(n), textAt(n)];
      return text ? paint(frame, text) : frame;
    },
  });
}

import {
  defineFilter,
  type FilterCall,
  type Frame,
  isGlancing,
  operation,
  Picture,
  type VideoClip,
  videoClip,
} from "@framefarm/core";
import { type ArgumentsOf, bool, Fault, float, int, optional, string } from "@framefarm/script";
import { overlayText } from "./overlay-text.ts";
import { stampOf } from "./stamp.ts";
import { counterParams, lookOf } from "./text-params.ts";
import { PLAIN_STYLE } from "./text-style.ts";
import { clockTime, Timecodes } from "./timecodes.ts";
import { Typesetter } from "./typesetter.ts";

const offset = optional(int({ min: -(2 ** 31), max: 2 ** 31 - 1 }), 0);
const columnParams = { clip: videoClip(), scroll: optional(bool(), false), offset, ...counterParams };

export const showFrameNumber = defineFilter({
  name: "ShowFrameNumber",
  summary: "Draws the frame's number down the edge that its parity chooses, or once: at `x` and `y`, or scrolling.",
  params: columnParams,
  create: (args, call) => column(args, call, (count) => String(count).padStart(5, "0")),
});

export const showCrc32 = defineFilter({
  name: "ShowCRC32",
  summary: "Draws the CRC-32 of the first plane, or of a packed picture, where ShowFrameNumber draws the number.",
  params: columnParams,
  create: (args, call) => {
    const { packed, family, alpha } = args.clip.video.format;
    const packing = !packed ? [0] : family === "yuv" ? [0, 1, 0, 2] : alpha ? [1, 0, 2, 3] : [1, 0, 2];
    call.host.runTime.used = true;
    const checksum = operation("checksum", () => ({ packing, bottomUp: packed && family === "rgb" }));
    return column(args, call, (_, { picture }) => {
      if (isGlancing()) return "";
      const [bytes = []] = call.host.engine.peek(new Picture(checksum, [picture]));
      return Buffer.from(bytes).reverse().toString("hex").toUpperCase();
    });
  },
});

function column(
  args: ArgumentsOf<typeof columnParams>,
  call: FilterCall,
  textOf: (count: number, frame: Frame) => string,
): VideoClip {
  const { clip, scroll, x, y, size } = args;
  const { video } = clip;
  if ((x === undefined) !== (y === undefined)) throw new Fault("needs both x and y, or neither");
  const typesetter = new Typesetter({ ...PLAIN_STYLE, ...lookOf(args), size, x: x ?? 0, y: y ?? 0 }, call);
  const radians = (typesetter.style.angle * Math.PI) / 180;
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
  const rows = Array.from({ length: Math.max(1, Math.ceil(video.height / size) - 1) }, (_, row) => row);

  const frame = (n: number): Frame => {
    const [source, count] = [video.frame(n), n + args.offset];
    if (count < 0) return source;
    const line = typesetter.shape(textOf(count, source));
    if (x !== undefined) return stampOf([{ ...line, x: 0, y: 0 }], typesetter, video)(source);
    const step = video.fieldBased ? Math.floor(count / 2) : count;
    const [edge, indent] = video.parity(n) ? [2, 0] : [video.width - 1, -line.width];
    const lines = (scroll ? [step % Math.max(1, Math.floor(video.height / size))] : rows).map((row) => {
      // Turned back, as each line turns about its own end.
      const baseline = (row + 1) * size - 2;
      return { ...line, x: edge * cos - baseline * sin + indent, y: edge * sin + baseline * cos };
    });
    return stampOf(lines, typesetter, video)(source);
  };
  return clip.withVideo(video.with({ frame }));
}

export const showSmpte = defineFilter({
  name: "ShowSMPTE",
  summary: "Draws the timecode, with dropped numbers at NTSC rates.",
  params: {
    clip: videoClip(),
    fps: optional(float({ min: 1, max: 2 ** 24 })),
    offset: optional(string()),
    offset_f: offset,
    ...counterParams,
  },
  create: (args, call) => {
    const { fps } = args.clip.video;
    const timecodes = new Timecodes(args.fps ?? fps.num / fps.den);
    if (args.offset !== undefined && args.offset_f !== 0) call.host.warn("ShowSMPTE: offset overrides offset_f");
    const start = args.offset === undefined ? args.offset_f : timecodes.frameAt(args.offset);
    return clock(args, start, call, (count) => timecodes.of(count));
  },
});

export const showTime = defineFilter({
  name: "ShowTime",
  summary: "Draws the time, to the millisecond.",
  params: { clip: videoClip(), offset_f: offset, ...counterParams },
  create: (args, call) => clock(args, args.offset_f, call, (count) => clockTime(count, args.clip.video.fps)),
});

function clock(
  args: ArgumentsOf<typeof counterParams> & { readonly clip: VideoClip },
  start: number,
  call: FilterCall,
  textOf: (count: number) => string,
): VideoClip {
  const { clip, x, y = clip.video.height - 8, size } = args;
  const style = { ...lookOf(args), x, y, size, align: 5, onBaseline: true };
  return clip.withVideo(overlayText(clip.video, (n) => (n + start < 0 ? undefined : textOf(n + start)), call, style));
}

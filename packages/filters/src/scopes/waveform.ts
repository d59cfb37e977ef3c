import { type Audio, defineFilter, type Frame, isGlancing, Picture, type Video, videoClip } from "@framefarm/core";
import { bool, Fault, float, int, optional } from "@framefarm/script";
import { rgbToYuv } from "../color/color-value.ts";
import { OPAQUE, type ShadedBox, shading } from "./boxes.ts";
import { checkSoundSpan } from "./frame-sound.ts";
import { onBlack } from "./panel.ts";

const COLORS = { ground: 0x000000, mark: 0x707070, current: 0x80ff80, nearby: 0x30a030 };
const REMEDY = "reduce window";

interface Graph {
  readonly top: number;
  readonly height: number;
  readonly window: number;
  readonly zoom: number;
  readonly marks: boolean;
  readonly aa: boolean;
}

export const waveform = defineFilter({
  name: "Waveform",
  summary:
    "Draws each channel's sound for the frame and `window` frames on either side, over the foot of the picture or `under` it. `height` is a share of the picture's or, above 1, in pixels. `zoom` scales the amplitude, `marks` shows where frames start, and `aa` smooths the trace. The look is not the plugin's.",
  params: {
    clip: videoClip(),
    window: optional(int({ min: 0, max: 10_000 }), 0),
    height: optional(float({ min: 0, max: 32_768 }), 0.333),
    under: optional(bool(), false),
    zoom: optional(float({ min: 0, max: 1e9 }), 1),
    marks: optional(bool(), false),
    aa: optional(bool(), false),
  },
  create: ({ clip, height: wanted, under, ...look }, { host }) => {
    const { video } = clip;
    if (!clip.audio) throw new Fault("clip has no audio");
    host.findings.neededByFrames = true;
    const audio = clip.audio.toFloat();
    checkSoundSpan(audio, video.sampleAt(2 * look.window + 1, audio.rate), REMEDY);
    const step = 1 << video.format.subsampleY;
    const rows = step * Math.max(1, Math.round((wanted > 1 ? wanted : wanted * video.height) / step));
    const height = under ? rows : Math.min(rows, video.height);
    const size = { width: video.width, height: video.height + (under ? height : 0) };
    const pad = onBlack(video.format, size);
    const screen = under ? video.through(pad, size) : video;
    const graph = { ...look, height, top: size.height - height };
    const frame = (n: number): Frame => {
      if (isGlancing()) return screen.frame(n);
      const { picture, props } = screen.frame(n);
      return { picture: new Picture(shading(video.format, graphOf(video, audio, n, graph)), [picture]), props };
    };
    return clip.withVideo(screen.with({ frame }));
  },
});

function graphOf(video: Video, audio: Audio, n: number, { top, height, window, zoom, marks, aa }: Graph): ShadedBox[] {
  const { width, format } = video;
  const { channels, rate } = audio;
  const ink = (color: number): number => (format.family === "rgb" ? color : rgbToYuv(color));
  const [current, nearby, mark] = [ink(COLORS.current), ink(COLORS.nearby), ink(COLORS.mark)];
  const start = video.sampleAt(n - window, rate);
  const count = Math.max(1, video.sampleAt(n + window + 1, rate) - start);
  checkSoundSpan(audio, count, REMEDY);
  const sound = audio.read(start, count + 1);
  const columnOf = (frame: number): number => Math.floor(((video.sampleAt(frame, rate) - start) * width) / count);

  const strip = { top, bottom: top + height };
  const boxes: ShadedBox[] = [{ ...strip, left: 0, right: width, color: ink(COLORS.ground), opacity: 160 }];
  for (let frame = n - window + 1; marks && frame <= n + window; frame++) {
    const left = columnOf(frame);
    boxes.push({ ...strip, left, right: left + 1, color: mark, opacity: OPAQUE, chromaOpacity: 0 });
  }
  const [first, end] = [columnOf(n), Math.max(columnOf(n + 1), columnOf(n) + 1)];
  const lane = height / channels;
  for (let channel = 0; channel < channels; channel++) {
    const rowOf = (level: number): number =>
      top + channel * lane + (Math.max(0, lane - 1) * (1 - Math.max(-1, Math.min(1, level * zoom || 0)))) / 2;
    for (let x = 0; x < width; x++) {
      // A column takes in the first sample of the next, so that the trace has no gaps.
      let [low, high] = [Infinity, -Infinity];
      for (let i = Math.floor((x * count) / width); i <= Math.floor(((x + 1) * count) / width); i++) {
        const level = sound[i * channels + channel] ?? 0;
        low = Math.min(low, level);
        high = Math.max(high, level);
      }
      boxes.push(...stroke(x, rowOf(high), rowOf(low) + 1, x >= first && x < end ? current : nearby, aa));
    }
  }
  return boxes;
}

/** One column of the trace, between rows that need not be whole and are at least 1 apart. */
function stroke(x: number, from: number, to: number, color: number, smooth: boolean): ShadedBox[] {
  const box = (top: number, bottom: number, share: number): ShadedBox => {
    return { left: x, right: x + 1, top, bottom, color, opacity: Math.round(share * OPAQUE) };
  };
  if (!smooth) return [box(Math.round(from), Math.round(to), 1)];
  const [top, bottom] = [Math.ceil(from), Math.floor(to)];
  return [box(top - 1, top, top - from), box(top, bottom, 1), box(bottom, bottom + 1, to - bottom)];
}

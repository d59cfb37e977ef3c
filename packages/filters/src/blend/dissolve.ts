import { type Audio, Clip, clip, defineFilter, type Frame, type SampleBlock, Video } from "@framefarm/core";
import { Fault, float, int, optional, repeated } from "@framefarm/script";
import { mixFrames, requireSameFormat, requireSameSize } from "./mix.ts";

/** For clips without video, in which frames are only a unit of time. */
export const soundFps = optional(float({ min: 0.001, max: 1_000_000 }), 24);

function dissolveVideo(a: Video, b: Video, overlap: number): Video {
  requireSameSize(a, b);
  requireSameFormat(a, b);
  const start = Math.max(0, a.frames - overlap);
  const frame = (n: number): Frame => {
    if (n < start) return a.frame(n);
    if (n >= a.frames) return b.frame(n - start);
    return mixFrames(a, a.frame(n), b.frame(n - start), 1 - (a.frames - n) / (overlap + 1));
  };
  // A second clip of constant rate plays at the rate of the first.
  const tail = b.timing ? b : b.with({ fps: a.fps });
  const startOf = (n: number): number => (n <= start ? a.startOf(n) : a.startOf(start) + tail.startOf(n - start));
  const { format, width, height, fps, fieldBased } = a;
  return new Video({
    format,
    width,
    height,
    fps,
    fieldBased,
    frames: start + b.frames,
    timing: a.timing || b.timing ? { startOf } : undefined,
    timingLost: a.timingLost || b.timingLost,
    frame,
    parity: (n) => (n < start ? a.parity(n) : b.parity(n - start)),
  });
}

/** Sample `from` is all of `a`, and sample `to` − 1 all of `b`. If `from` is negative, `b` still starts at 0. */
function crossFade(a: Audio, b: Audio, from: number, to: number): Audio {
  if (a.rate !== b.rate) throw new Fault(`the clips differ in sample rate (${a.rate} and ${b.rate})`);
  if (a.channels !== b.channels) throw new Fault(`the clips differ in channel count (${a.channels} and ${b.channels})`);
  const whole = a.sampleType === "16bit" && b.sampleType === "16bit";
  const [first, second] = whole ? [a, b] : [a.toFloat(), b.toFloat()];
  const { channels } = a;
  const join = Math.max(0, from);
  const last = Math.max(join, to - 1);
  const fill = (into: SampleBlock, start: number): void => {
    const count = into.length / channels;
    const [mixed, after] = [Math.min(count, Math.max(0, join - start)), Math.min(count, Math.max(0, last - start))];
    first.fill(into.subarray(0, after * channels), start);
    second.fill(into.subarray(after * channels), start + after - join);
    const rising = second.read(start + mixed - join, after - mixed);
    for (let i = 0; i < rising.length; i++) {
      const at = mixed * channels + i;
      const share = (last - start - Math.floor(at / channels)) / (last - from);
      const next = rising[i] ?? 0;
      const value = next + ((into[at] ?? 0) - next) * share;
      into[at] = whole ? Math.round(value) : value;
    }
  };
  return first.with({ samples: join + b.samples, fill });
}

export function dissolveClips(a: Clip, b: Clip, overlap: number, fps: number): Clip {
  for (const track of ["video", "audio"] as const) {
    if (!a[track] !== !b[track]) throw new Fault(`only the ${a[track] ? "first" : "second"} clip has ${track}`);
  }
  const video = a.video && b.video && dissolveVideo(a.video, b.video, overlap);
  if (!a.audio || !b.audio) return new Clip(video, undefined);
  const { rate, samples } = a.audio;
  const [from, to] = a.video
    ? [a.video.sampleAt(a.video.frames - overlap, rate), a.video.sampleAt(a.video.frames, rate)]
    : [samples - Math.round((rate * overlap) / fps), samples];
  return new Clip(video, crossFade(a.audio, b.audio, from, to));
}

export const dissolve = defineFilter({
  name: "Dissolve",
  summary: "Joins clips, mixing picture and sound over `overlap` frames. `fps` times clips without video.",
  params: { first: clip(), others: repeated(clip()), overlap: int({ min: 0 }), fps: soundFps },
  create: ({ first, others, overlap, fps }) =>
    others.reduce((joined, next) => dissolveClips(joined, next, overlap, fps), first),
});

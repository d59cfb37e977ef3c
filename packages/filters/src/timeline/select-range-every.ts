import { type Audio, Clip, defineFilter, type FrameTiming, type Video, videoClip } from "@framefarm/core";
import { bool, int, optional } from "@framefarm/script";
import { countPassing } from "./bisect.ts";

/** The first `length` frames of `every` so many, `count` times. */
interface Ranges {
  readonly every: number;
  readonly length: number;
  readonly count: number;
}

/** Keeping a variable rate takes a table with an entry for each range. With more than these, the timing is lost. */
const TIMED_RANGES = 2 ** 22;

function timingOfRanges(video: Video, { every, length, count }: Ranges): FrameTiming {
  const within = (range: number, n: number): number => video.startOf(range * every + n) - video.startOf(range * every);
  const starts = [0];
  for (let range = 0; range < count; range++) starts.push((starts[range] ?? 0) + within(range, length));
  return { startOf: (n) => (starts[Math.floor(n / length)] ?? 0) + within(Math.floor(n / length), n % length) };
}

/** Each range's sound starts with its picture, so that rounding does not add up. */
function soundOfRanges(audio: Audio, video: Video, selected: Video, { every, length, count }: Ranges): Audio {
  const { rate, channels } = audio;
  const startOf = (range: number): number => selected.sampleAt(range * length, rate);
  return audio.with({
    samples: selected.sampleAt(selected.frames, rate),
    fill: (into, start) => {
      for (let done = 0; done * channels < into.length; ) {
        const at = start + done;
        const range = countPassing(count, (i) => startOf(i + 1) <= at);
        const end = range < count ? startOf(range + 1) - start : into.length / channels;
        const source = video.sampleAt(range * every, rate) + at - startOf(range);
        audio.fill(into.subarray(done * channels, end * channels), source);
        done = end;
      }
    },
  });
}

export const selectRangeEvery = defineFilter({
  name: "SelectRangeEvery",
  summary:
    "Keeps the first `length` of each `every` frames from `offset` on, and with `audio` cuts the sound to match.",
  params: {
    clip: videoClip(),
    every: optional(int(), 1500),
    length: optional(int(), 50),
    offset: optional(int(), 0),
    audio: optional(bool(), true),
  },
  create: ({ clip, ...args }) => {
    const first = Math.max(0, Math.min(args.offset, clip.video.frames - 1));
    const video = clip.video.slice(first, clip.video.frames - first);
    const every = Math.max(1, Math.min(args.every, video.frames));
    const length = Math.max(1, Math.min(args.length, every));
    const ranges = { every, length, count: Math.ceil(video.frames / every) };
    const frames = Math.floor(video.frames / every) * length + Math.min(video.frames % every, length);
    const source = (n: number): number => Math.floor(n / length) * every + (n % length);
    const taken = video.remap(frames, source);
    const timed = video.timing && ranges.count <= TIMED_RANGES;
    const selected = (
      timed ? taken.with({ timing: timingOfRanges(video, ranges), timingLost: video.timingLost }) : taken
    ).continuedFrom(clip.video, (n) => first + source(n));
    const { audio } = clip;
    if (!audio || !args.audio) return clip.withVideo(selected);
    const skipped = clip.video.sampleAt(first, audio.rate);
    return new Clip(selected, soundOfRanges(audio.slice(skipped, audio.samples - skipped), video, selected, ranges));
  },
});

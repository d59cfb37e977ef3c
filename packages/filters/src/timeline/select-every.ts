import { type Clip, defineFilter, type VideoClip, videoClip } from "@framefarm/core";
import { int, repeated } from "@framefarm/script";
import { interleavedLength } from "./interleave.ts";
import { scaledRate } from "./scaled-rate.ts";

export function select(clip: VideoClip, step: number, offsets: readonly number[]): Clip {
  const { video } = clip;
  const count = offsets.length;
  // AviSynth rounds towards zero, so an offset less than a step past the end still gives a frame.
  const lengths = offsets.map((offset) => Math.trunc((video.frames - 1 - offset) / step) + 1);
  const source = (n: number): number => Math.floor(n / count) * step + (offsets[n % count] ?? 0);
  const selected = video.remap(video.frames === 0 ? 0 : interleavedLength(lengths), source);
  return clip.withVideo(selected.with({ fps: scaledRate(video.fps, count, step) }).continuedFrom(video, source));
}

export const selectEvery = defineFilter({
  name: "SelectEvery",
  summary: "Keeps the frames at the offsets, or the first, of every `step_size`. Duration and sound stay as they are.",
  params: { clip: videoClip(), step_size: int({ min: 1 }), offsets: repeated(int(), 0) },
  create: ({ clip, step_size, offsets }) => select(clip, step_size, offsets.length > 0 ? offsets : [0]),
});

export const selectEven = defineFilter({
  name: "SelectEven",
  summary: "Keeps frames 0, 2, 4 and so on, at half the rate.",
  params: { clip: videoClip() },
  create: ({ clip }) => select(clip, 2, [0]),
});

export const selectOdd = defineFilter({
  name: "SelectOdd",
  summary: "Keeps frames 1, 3, 5 and so on, at half the rate.",
  params: { clip: videoClip() },
  create: ({ clip }) => select(clip, 2, [1]),
});

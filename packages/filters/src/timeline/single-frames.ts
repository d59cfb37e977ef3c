import { defineFilter, videoClip } from "@framefarm/core";
import { int, repeated } from "@framefarm/script";
import { countPassing } from "./bisect.ts";

const ascending = (frames: Iterable<number>): number[] => [...frames].sort((a, b) => a - b);

export const deleteFrame = defineFilter({
  name: "DeleteFrame",
  summary: "Removes the listed frames; numbers beyond an end remove a frame at that end. The sound stays as it is.",
  params: { clip: videoClip(), frames: repeated(int()) },
  create: ({ clip, frames }) => {
    const gaps = ascending(new Set(frames)).map((frame, earlier) => frame - earlier);
    const source = (n: number): number => n + countPassing(gaps.length, (i) => (gaps[i] ?? 0) <= n);
    return clip.withVideo(clip.video.remap(Math.max(0, clip.video.frames - gaps.length), source));
  },
});

export const duplicateFrame = defineFilter({
  name: "DuplicateFrame",
  summary: "Shows each listed frame once more for each time that it is listed. The sound stays as it is.",
  params: { clip: videoClip(), frames: repeated(int()) },
  create: ({ clip, frames }) => {
    const copies = ascending(frames).map((frame, earlier) => frame + earlier + 1);
    const source = (n: number): number => n - countPassing(copies.length, (i) => (copies[i] ?? 0) <= n);
    return clip.withVideo(clip.video.remap(clip.video.frames + copies.length, source));
  },
});

export const freezeFrame = defineFilter({
  name: "FreezeFrame",
  summary: "Shows `source_frame` in place of the frames from first to last.",
  params: { clip: videoClip(), first_frame: int(), last_frame: int(), source_frame: int() },
  create: ({ clip, first_frame, last_frame, source_frame }) => {
    const { video } = clip;
    const source = (n: number): number => (n >= first_frame && n <= last_frame ? source_frame : n);
    return clip.withVideo(video.with({ frame: (n) => video.frame(source(n)), parity: (n) => video.parity(source(n)) }));
  },
});

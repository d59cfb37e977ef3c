import { Clip, defineFilter, type VideoClip, videoClip } from "@framefarm/core";
import { bool, Fault, int, named, optional } from "@framefarm/script";

const start = { clip: videoClip(), first_frame: int() };
const options = {
  pad: optional(bool(), true),
  cache: optional(bool(), true),
};

/** `end` gives the frame after the last from the first, once that lies within the clip. Undefined keeps the rest. */
function trimmed(
  { video, audio }: VideoClip,
  firstFrame: number,
  { pad, cache }: { pad: boolean; cache: boolean },
  end: (first: number) => number | undefined,
): Clip {
  const first = Math.max(0, Math.min(firstFrame, video.frames - 1));
  const asked = end(first);
  const last = Math.min(asked ?? Infinity, video.frames);
  const kept = video.slice(first, last - first);
  // All that shows of AviSynth's cache is that it clamps frame numbers.
  const part = cache ? kept : kept.continuedFrom(video, (n) => first + n);
  if (!audio) return new Clip(part, undefined);
  const from = video.sampleAt(first, audio.rate);
  const withPicture = video.sampleAt(last, audio.rate);
  const to = pad ? withPicture : asked === undefined ? audio.samples : Math.min(withPicture, audio.samples);
  return new Clip(part, audio.slice(from, to - from));
}

export const trim = defineFilter({
  name: "Trim",
  summary: "Keeps the frames from first to last. A last frame of 0 means the end, and a negative one is a length.",
  params: { ...start, last_frame: int(), ...options },
  create: ({ clip, first_frame, last_frame: last, ...rest }) =>
    trimmed(clip, first_frame, rest, (first) =>
      last === 0 ? undefined : last < 0 ? first - last : Math.max(last, first) + 1,
    ),
});

export const trimToLength = defineFilter({
  name: "Trim",
  summary: "Keeps `length` frames, which may be none.",
  params: { ...start, length: named(int({ min: 0 })), ...options },
  create: ({ clip, first_frame, length, ...rest }) => trimmed(clip, first_frame, rest, (first) => first + length),
});

export const trimToEnd = defineFilter({
  name: "Trim",
  summary: "Keeps the frames up to and including `end`, where 0 means frame 0.",
  params: { ...start, end: named(int()), ...options },
  create: ({ clip, first_frame, end, ...rest }) =>
    trimmed(clip, first_frame, rest, (first) => {
      if (end < first) throw new Fault(`end must not be before the first frame, ${first} (got ${end})`);
      return end + 1;
    }),
});

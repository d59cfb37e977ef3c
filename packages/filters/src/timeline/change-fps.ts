import {
  type Clip,
  defineFilter,
  type Fraction,
  fraction,
  type Video,
  type VideoClip,
  videoClip,
} from "@framefarm/core";
import { bool, inert, int, optional } from "@framefarm/script";
import { countPassing } from "./bisect.ts";
import { floatRate, namedRate } from "./frame-rate.ts";

/** In seconds. Containers round times to as much as a millisecond, which must not make a frame miss its turn. */
const TIME_SLACK = 0.000_501;

function byRatio(video: Video, fps: Fraction): Video {
  const [taken, given] = [BigInt(video.fps.num) * BigInt(fps.den), BigInt(video.fps.den) * BigInt(fps.num)];
  const frames = Number((BigInt(video.frames) * given + taken / 2n) / taken);
  return video.remap(frames, (n) => Number((BigInt(n) * taken) / given));
}

function byTime(video: Video, { num, den }: Fraction): Video {
  const slack = Math.min(TIME_SLACK, den / num / 2);
  const shownAt = (time: number): number => countPassing(video.frames, (i) => video.startOf(i) <= time + slack) - 1;
  return video.remap(Math.round((video.startOf(video.frames) * num) / den), (n) => shownAt((n * den) / num));
}

function changeRate(clip: VideoClip, fps: Fraction): Clip {
  const { video } = clip;
  const changed = video.timing ? byTime(video, fps) : byRatio(video, fps);
  return clip.withVideo(changed.with({ fps, timingLost: video.timingLost }));
}

const name = "ChangeFPS";
const clip = videoClip();
const linear = inert(bool(), "sources give the same frames in any order, so dropped ones are never asked for");

export const changeFps = [
  defineFilter({
    name,
    summary:
      "Changes the frame rate by dropping or repeating frames; the duration stays. A variable rate becomes constant, by the frames' own times.",
    params: { clip, numerator: int({ min: 1 }), denominator: optional(int({ min: 1 }), 1), linear },
    create: (args) => changeRate(args.clip, fraction(args.numerator, args.denominator)),
  }),
  defineFilter({
    name,
    summary: "The same, with the rate as a float.",
    params: { clip, fps: floatRate(), linear },
    create: (args) => changeRate(args.clip, args.fps),
  }),
  defineFilter({
    name,
    summary: "The same, with a named rate.",
    params: { clip, preset: namedRate(), linear },
    create: (args) => changeRate(args.clip, args.preset),
  }),
  defineFilter({
    name,
    summary: "The same, with the rate of another clip.",
    params: { clip, model: videoClip(), linear },
    create: (args) => changeRate(args.clip, args.model.video.fps),
  }),
];

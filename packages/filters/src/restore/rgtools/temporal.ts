import { defineFilter, type Filter, type Frame, Picture, type Video, videoClip } from "@framefarm/core";
import { MedianMode } from "@framefarm/native";
import { bool, inert, int, optional } from "@framefarm/script";
import { OPT, PLANAR, requireAlike, stencil, temporalModes } from "./plane-modes.ts";

const GREY = optional(bool(), false);
const CACHE = inert(int(), "RgTools ignores it too");

/** Feedback starts afresh for each run of frames, a little before it, so that a seek has a bounded cost. */
const RUN_FRAMES = 128;
const WARM_UP_FRAMES = 16;

/** Plans frames that each take the result before them. A frame depends on its number alone, not on the order of asking. */
function withFeedback(video: Video, seed: Video, step: (n: number, before: Picture) => Frame): (n: number) => Frame {
  let latest: { readonly start: number; readonly run: Video } | undefined;
  return (n) => {
    const start = Math.max(0, n - (n % RUN_FRAMES) - WARM_UP_FRAMES);
    if (latest?.start !== start) {
      const run: Video = video.with({ frame: (k) => step(k, (k - 1 === start ? seed : run).frame(k - 1).picture) });
      latest = { start, run };
    }
    return latest.run.frame(n);
  };
}

export const clense = defineFilter({
  name: "Clense",
  summary: "Takes the median of three frames. With `reduceflicker`, the first of them is the previous result.",
  params: {
    clip: videoClip(),
    previous: optional(videoClip()),
    next: optional(videoClip()),
    grey: GREY,
    reduceflicker: optional(bool(), false),
    planar: PLANAR,
    cache: CACHE,
  },
  create: ({ clip, previous = clip, next = clip, reduceflicker, ...args }) => {
    const { video } = clip;
    const median = stencil("median", video.format, temporalModes(video.format, MedianMode.ofFrames, args));
    requireAlike(video, previous.video);
    requireAlike(video, next.video);
    const step = (n: number, before: Picture): Frame => {
      const { picture, props } = video.frame(n);
      return { picture: new Picture(median, [picture, before, next.video.frame(n + 1).picture]), props };
    };
    const inner = reduceflicker
      ? withFeedback(video, previous.video, step)
      : (n: number) => step(n, previous.video.frame(n - 1).picture);
    return clip.withVideo(video.with({ frame: (n) => (n > 0 && n < video.frames - 1 ? inner(n) : video.frame(n)) }));
  },
});

function oneSidedClense(name: string, side: string, direction: 1 | -1): Filter {
  return defineFilter({
    name,
    summary: `Clips each sample to the range that the two ${side} frames lead to.`,
    params: { clip: videoClip(), grey: GREY, planar: PLANAR, cache: CACHE },
    create: ({ clip, ...args }) => {
      const { video } = clip;
      const limit = stencil("median", video.format, temporalModes(video.format, MedianMode.ofTrend, args));
      const frame = (n: number): Frame => {
        const first = Math.min(n, n + 2 * direction);
        if (first < 0 || first + 2 >= video.frames) return video.frame(n);
        // Sources and run-time scripts are asked in the order of time.
        const pictures = [0, 1, 2].map((i) => video.frame(first + i).picture);
        const { props } = video.frame(n);
        return { picture: new Picture(limit, direction > 0 ? pictures : pictures.reverse()), props };
      };
      return clip.withVideo(video.with({ frame }));
    },
  });
}

export const forwardClense = oneSidedClense("ForwardClense", "next", 1);
export const backwardClense = oneSidedClense("BackwardClense", "previous", -1);

export const temporalRepair = defineFilter({
  name: "TemporalRepair",
  summary:
    "Limits each sample by three frames of `reference`, to restore still detail. `smooth` is an older name of `mode`.",
  params: {
    clip: videoClip(),
    reference: videoClip(),
    mode: optional(int({ min: 0, max: 4 })),
    smooth: optional(int({ min: 0, max: 4 }), 0),
    grey: GREY,
    planar: PLANAR,
    opt: OPT,
  },
  create: ({ clip, reference: { video: reference }, smooth, mode = smooth, ...args }) => {
    const { format, frames } = clip.video;
    const limit = stencil("temporalRepair", format, temporalModes(format, mode, args));
    requireAlike(clip.video, reference);
    const video = clip.video.slice(0, Math.min(frames, reference.frames));
    const frame = (n: number): Frame => {
      if (n === 0 || n === video.frames - 1) return video.frame(n);
      const around = [n - 1, n, n + 1].map((k) => reference.frame(k).picture);
      const { picture, props } = video.frame(n);
      return { picture: new Picture(limit, [picture, ...around]), props };
    };
    return clip.withVideo(video.with({ frame }));
  },
});

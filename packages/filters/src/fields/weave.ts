import { defineFilter, type Frame, operation, Picture, type Sequence, type Video, videoClip } from "@framefarm/core";
import { Fault } from "@framefarm/script";
import { scaledRate } from "../timeline/scaled-rate.ts";
import { complemented } from "./assume-parity.ts";
import { oppositeOrder, wovenProps } from "./field-props.ts";
import { fieldViews, siblingField } from "./separate-fields.ts";

const FROM_FIELDS = operation("weave", () => ({ fromFields: true }));
const FROM_FRAMES = operation("weave", () => ({ fromFields: false }));

/** Frame n has fields n and n + 1. */
function pairedFields(fields: Video): Video {
  // Past the end, AviSynth's SeparateFields goes on alternating. Trim and filters that compute repeat their last frame.
  const afterLast = (last: Picture): Picture => (fields.frames % 2 === 0 && siblingField(last)) || last;
  const frame = (n: number): Frame => {
    const { picture: first, props } = fields.frame(n);
    const second = n + 1 < fields.frames ? fields.frame(n + 1).picture : afterLast(first);
    const topFirst = fields.parity(n);
    return {
      picture: new Picture(FROM_FIELDS, topFirst ? [first, second] : [second, first]),
      props: wovenProps(props, topFirst),
    };
  };
  return fields.with({ height: 2 * fields.height, fieldBased: false, frame });
}

/** After each frame comes one of its second field and the next frame's first. */
function withStraddlingFrames(video: Video): Video {
  const parity = (n: number): boolean => video.parity(n >> 1) === (n % 2 === 0);
  const frame = (n: number): Frame => {
    const earlier = video.frame(n >> 1);
    if (n % 2 === 0) return earlier;
    const pair = [earlier.picture, video.frame((n >> 1) + 1).picture];
    return {
      picture: new Picture(FROM_FRAMES, parity(n) ? pair : pair.reverse()),
      props: oppositeOrder(earlier.props),
    };
  };
  return video.with({ frames: 2 * video.frames, fps: scaledRate(video.fps, 2, 1), frame, parity });
}

export const weave = defineFilter({
  name: "Weave",
  summary: "Makes a frame of each two fields, placed by their parity: twice the height at half the rate.",
  params: { clip: videoClip() },
  create: ({ clip }) => {
    const { video } = clip;
    if (!video.fieldBased) throw new Fault("the clip must be field-based; if it holds fields, use AssumeFieldBased");
    const frames = pairedFields(video).remap(Math.ceil(video.frames / 2), (n) => 2 * n);
    const beyond: Sequence = {
      parity: (n) => video.unclamped.parity(2 * n),
      picture: (n) => {
        const pair = [video.unclamped.picture(2 * n), video.unclamped.picture(2 * n + 1)];
        return new Picture(FROM_FIELDS, beyond.parity(n) ? pair : pair.reverse());
      },
    };
    return clip.withVideo(frames.with({ fps: scaledRate(video.fps, 1, 2), beyond }));
  },
});

export const doubleWeave = defineFilter({
  name: "DoubleWeave",
  summary: "Makes a frame of each field and the next, from a clip of fields or of frames.",
  params: { clip: videoClip() },
  create: ({ clip }) => clip.withVideo((clip.video.fieldBased ? pairedFields : withStraddlingFrames)(clip.video)),
});

export const swapFields = defineFilter({
  name: "SwapFields",
  summary: "Exchanges each even row with the odd row below it, and so reverses the parity.",
  params: { clip: videoClip() },
  create: ({ clip }) => {
    const { top, bottom } = fieldViews(clip.video);
    const video = complemented(clip.video);
    const swapped = (picture: Picture): Picture =>
      new Picture(FROM_FIELDS, [new Picture(bottom, [picture]), new Picture(top, [picture])]);
    const frame = (n: number): Frame => {
      const { picture, props } = video.frame(n);
      return { picture: swapped(picture), props };
    };
    const beyond: Sequence = { ...video.unclamped, picture: (n) => swapped(video.unclamped.picture(n)) };
    return clip.withVideo(video.with({ fieldBased: false, frame, beyond }));
  },
});

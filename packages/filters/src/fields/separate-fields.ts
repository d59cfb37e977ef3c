import {
  defineFilter,
  type Frame,
  type Operation,
  Picture,
  type Sequence,
  type Video,
  videoClip,
} from "@framefarm/core";
import { Fault } from "@framefarm/script";
import { everyNthRow } from "../geometry/lines.ts";
import { scaledRate } from "../timeline/scaled-rate.ts";
import { fieldProps } from "./field-props.ts";

const oppositeViews = new WeakMap<Operation, Operation>();

export function fieldViews(video: Video): { top: Operation; bottom: Operation } {
  const multiple = 2 << video.format.subsampleY;
  if (video.height % multiple !== 0) {
    throw new Fault(`height must be a multiple of ${multiple} for ${video.format.name} (got ${video.height})`);
  }
  const [top, bottom] = [everyNthRow(video, 2, 0), everyNthRow(video, 2, 1)];
  oppositeViews.set(top, bottom).set(bottom, top);
  return { top, bottom };
}

/** The other field of the same frame, if no filter has changed this one since they were separated. */
export function siblingField({ operation, inputs }: Picture): Picture | undefined {
  const view = oppositeViews.get(operation);
  return view && new Picture(view, inputs);
}

export function fieldsOf(video: Video): Video {
  const { top, bottom } = fieldViews(video);
  const parity = (n: number): boolean => video.parity(n >> 1) === (n % 2 === 0);
  const topFirst = video.mapProps((props) => fieldProps(props, true));
  const bottomFirst = video.mapProps((props) => fieldProps(props, false));
  const frame = (n: number): Frame => {
    const { picture, props } = (video.parity(n >> 1) ? topFirst : bottomFirst).frame(n >> 1);
    return { picture: new Picture(parity(n) ? top : bottom, [picture]), props };
  };
  const beyond: Sequence = {
    parity: (n) => video.unclamped.parity(Math.floor(n / 2)) === (n % 2 === 0),
    picture: (n) => new Picture(beyond.parity(n) ? top : bottom, [video.unclamped.picture(Math.floor(n / 2))]),
  };
  const fps = scaledRate(video.fps, 2, 1);
  return video.with({
    height: video.height / 2,
    frames: 2 * video.frames,
    fps,
    fieldBased: true,
    frame,
    parity,
    beyond,
  });
}

export const separateFields = defineFilter({
  name: "SeparateFields",
  summary: "Makes a frame of each field, in the order of the clip's parity: half the height at twice the rate.",
  params: { clip: videoClip() },
  create: ({ clip }) => {
    const { video } = clip;
    if (video.fieldBased) throw new Fault("the clip is field-based already; if it holds frames, use AssumeFrameBased");
    return clip.withVideo(fieldsOf(video));
  },
});

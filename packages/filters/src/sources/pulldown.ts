// Soft telecine: an MPEG stream's pictures say for how many fields they are to be shown.

import { type Frame, operation, Picture, Video, withIntProps } from "@framefarm/core";
import { scaledRate } from "../timeline/scaled-rate.ts";

export interface PulldownFlags {
  readonly repeatsField: boolean;
  readonly topFieldFirst: boolean;
  /** In a progressive sequence a repeat is of the whole frame: once or, with `topFieldFirst`, twice. */
  readonly progressiveSequence?: boolean;
}

export type FlagsOf = (n: number) => PulldownFlags;

/** For each frame that is shown, the coded pictures that its fields come from. */
export interface FieldSources {
  readonly top: readonly number[];
  readonly bottom: readonly number[];
}

const weave = operation("weave", () => ({ fromFields: false }));

/** Shows every field that the flags ask for. `video` has the stream's rate, such as 30000/1001, and so has the result. */
export function honourPulldown(video: Video, flagsOf: FlagsOf): Video {
  const sources = pulledDown(video.frames, flagsOf);
  const { topFieldFirst } = flagsOf(0);
  const shown = fromFields(video, sources, topFieldFirst);
  const interlaced = sources.top.some((picture, n) => picture !== sources.bottom[n]);
  return interlaced ? shown.mapProps((props) => withIntProps(props, { _FieldBased: topFieldFirst ? 2 : 1 })) : shown;
}

/** Whole pictures at 4/5 of the rate of `video`, which is the stream's. Where it is not 3:2, some are dropped or repeated. */
export function forceFilm(video: Video, flagsOf: FlagsOf): Video {
  const film = fromFields(video, asFilm(video.frames, flagsOf), flagsOf(0).topFieldFirst);
  return film.mapProps((props) => withIntProps(props, { _FieldBased: 0 })).with({ fps: scaledRate(video.fps, 4, 5) });
}

/** A last field without a partner is dropped. */
export function pulledDown(pictures: number, flagsOf: FlagsOf): FieldSources {
  const top: number[] = [];
  const bottom: number[] = [];
  for (let n = 0; n < pictures; n++) {
    const { repeatsField, topFieldFirst, progressiveSequence } = flagsOf(n);
    const wholeRepeats = repeatsField && progressiveSequence ? (topFieldFirst ? 2 : 1) : 0;
    for (let shown = 0; shown <= wholeRepeats; shown++) {
      top.push(n);
      bottom.push(n);
    }
    if (!repeatsField || progressiveSequence) continue;
    // A bad edit can repeat a field of the kind that already lacks a partner; as in DGDecode, it is left out.
    const [same, other] = topFieldFirst ? [top, bottom] : [bottom, top];
    if (same.length <= other.length) same.push(n);
  }
  top.length = bottom.length = Math.min(top.length, bottom.length);
  return { top, bottom };
}

/** Keeps to the time of the fields as DGDecode does, so that frame numbers agree with it. */
export function asFilm(pictures: number, flagsOf: FlagsOf): FieldSources {
  const shown: number[] = [];
  // In half fields, of which a film frame has five: how far the pictures have run ahead since the last correction.
  let lead = 0;
  // The first correction comes early, which centres the error of a drift in one direction.
  let limit = 3;
  for (let n = 0; n < pictures; n++) {
    lead += flagsOf(n).repeatsField ? 1 : -1;
    if (lead > -limit) shown.push(n);
    if (lead === limit) shown.push(n);
    if (Math.abs(lead) === limit) [lead, limit] = [0, 5];
  }
  return { top: shown, bottom: shown };
}

/** Each frame has the properties of the later of its pictures. */
export function fromFields(video: Video, { top, bottom }: FieldSources, topFieldFirst: boolean): Video {
  const frame = (n: number): Frame => {
    const [upper = 0, lower = 0] = [top[n], bottom[n]];
    if (upper === lower) return video.frame(upper);
    const [earlier, later] = [video.frame(Math.min(upper, lower)), video.frame(Math.max(upper, lower))];
    const inputs = upper < lower ? [earlier.picture, later.picture] : [later.picture, earlier.picture];
    return { picture: new Picture(weave, inputs), props: later.props };
  };
  const { format, width, height, fps } = video;
  const parity = (): boolean => topFieldFirst;
  return new Video({ format, width, height, fps, frames: top.length, fieldBased: false, frame, parity });
}

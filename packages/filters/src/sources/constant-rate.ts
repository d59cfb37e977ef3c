// Each source filter has its own rule for which frame of a variable-rate track a constant rate shows.

import { type Fraction, fraction, type Video } from "@framefarm/core";
import { int, optional, type Param } from "@framefarm/script";
import type { FrameTable } from "./frame-table.ts";

type Times = Pick<FrameTable, "frames" | "secondsOf">;

/** In seconds: far below any container's tick, and far above the rounding of doubles. */
const SLACK = 1e-9;
const LARGEST_TERM = 2 ** 31 - 1;

/** `off` is the filter's default for no conversion. */
export function rateParams(off: number): { fpsnum: Param<number>; fpsden: Param<number> } {
  return {
    fpsnum: optional(int({ max: LARGEST_TERM }), off),
    fpsden: optional(int({ min: 1, max: LARGEST_TERM }), 1),
  };
}

export function askedRate({ fpsnum, fpsden }: { fpsnum: number; fpsden: number }): Fraction | undefined {
  return fpsnum > 0 ? fraction(fpsnum, fpsden) : undefined;
}

/** A choice of the source frame for each frame of a constant rate. */
export interface Resampling {
  readonly fps: Fraction;
  readonly frames: number;
  readonly sourceOf: (n: number) => number;
}

export function atConstantRate(video: Video, { fps, frames, sourceOf }: Resampling): Video {
  return video.remap(frames, sourceOf).with({ fps, timing: undefined });
}

/** The last frame whose `position`, which increases, is at most `wanted`; else the first. */
export function lastUpTo(frames: number, position: (n: number) => number, wanted: number): number {
  let [low, high] = [0, frames - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (position(middle) <= wanted + SLACK) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function framesIn(seconds: number, { num, den }: Fraction): number {
  return Math.max(1, Math.round((seconds * num) / den + SLACK));
}

/** FFMS2: the frame nearest to the time, which is first rounded down to a tick of the file's clock. */
export function nearestFrames(times: Times, fps: Fraction, tick: Fraction): Resampling {
  const { frames } = times;
  const sourceOf = (n: number): number => {
    const ticks = (BigInt(n) * BigInt(fps.den) * BigInt(tick.den)) / (BigInt(fps.num) * BigInt(tick.num));
    const halfway = (k: number): number => (times.secondsOf(k - 1) + times.secondsOf(k)) / 2;
    return lastUpTo(frames, halfway, (Number(ticks) * tick.num) / tick.den);
  };
  // The last frame is taken to be of average length.
  return {
    fps,
    frames: frames > 1 ? framesIn((times.secondsOf(frames - 1) * frames) / (frames - 1), fps) : 1,
    sourceOf,
  };
}

/** L-SMASH Works: the frame on display, unless the next is nearer and due within half a frame. */
export function dueFrames(times: Times, fps: Fraction): Resampling {
  const { frames } = times;
  const period = fps.den / fps.num;
  const takesOver = (k: number): number =>
    Math.max((times.secondsOf(k - 1) + times.secondsOf(k)) / 2 + 2 * SLACK, times.secondsOf(k) - period / 2);
  return {
    fps,
    frames: framesIn(times.secondsOf(frames), fps),
    sourceOf: (n) => lastUpTo(frames, takesOver, n * period),
  };
}

/** DirectShow: the frame on display. Timestamps are often rounded to milliseconds, which is allowed for. */
export function shownFrames(times: Times, fps: Fraction): Resampling {
  const { frames } = times;
  const sourceOf = (n: number): number => lastUpTo(frames, (k) => times.secondsOf(k), (n * fps.den) / fps.num + 0.0005);
  return { fps, frames: framesIn(times.secondsOf(frames), fps), sourceOf };
}

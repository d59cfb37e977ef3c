import type { Fraction } from "../fraction.ts";
import type { OutputFormat } from "./output-format.ts";

const SECONDS = 10;
/** SVT-AV1 codes frames in pyramids. With an interval that is no multiple of their length, files are up to 2.5% larger. */
const AV1_PYRAMID = 16;
const [FEWEST_FRAMES, MOST_FRAMES] = [240, 1000];

/** The frames from one keyframe to the next, unless the encoder sees a new scene or is given `keyint`. */
export function usualKeyframeInterval({ num, den }: Fraction): number {
  return Math.min(MOST_FRAMES, Math.max(FEWEST_FRAMES, Math.round((SECONDS * num) / den)));
}

/**
 * The interval for one run of an encoder. A last group of under half the usual length is shared among the others: else
 * each chunk would cost half a keyframe more, on average, than the same frames do in a single encode.
 */
export function keyframeInterval(fps: Fraction, frames: number, codec?: OutputFormat["codec"]): number {
  const usual = usualKeyframeInterval(fps);
  const interval = Math.max(usual, Math.ceil(frames / Math.max(1, Math.round(frames / usual))));
  return codec === "av1" ? AV1_PYRAMID * Math.ceil(interval / AV1_PYRAMID) : interval;
}

import type { Fraction } from "../fraction.ts";

const SECONDS = 10;
const [FEWEST_FRAMES, MOST_FRAMES] = [240, 1000];

/** The frames from one keyframe to the next, unless the encoder sees a new scene or is given `keyint`. */
export function usualKeyframeInterval({ num, den }: Fraction): number {
  return Math.min(MOST_FRAMES, Math.max(FEWEST_FRAMES, Math.round((SECONDS * num) / den)));
}

/**
 * The interval for one run of an encoder. A last group of under half the usual length is shared among the others: else
 * each chunk would cost half a keyframe more, on average, than the same frames do in a single encode.
 */
export function keyframeInterval(fps: Fraction, frames: number): number {
  const usual = usualKeyframeInterval(fps);
  return Math.max(usual, Math.ceil(frames / Math.max(1, Math.round(frames / usual))));
}

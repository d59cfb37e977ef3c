import type { ResampleAxis } from "@framefarm/native";
import type { Impulse } from "./impulse.ts";

/** One direction of a resize, in the samples of one plane. */
export interface Span {
  readonly sourceSize: number;
  /** The part of the source that fills the target; it may be fractional, and may reach outside. */
  readonly start: number;
  readonly length: number;
  readonly targetSize: number;
  /** Where in its cell a sample lies: 0.5 for the centre. */
  readonly siting: number;
}

/** The weights of a resize, with AviSynth+'s geometry. Taps outside the source fall on its edge sample. */
export function resizeAxis(impulse: Impulse, { sourceSize, start, length, targetSize, siting }: Span): ResampleAxis {
  const step = length / targetSize;
  const stretch = Math.max(step, 1);
  const isPoint = impulse.support === 0;
  // PointResize takes the sample at the left of each cell, not the middle; the margin absorbs rounding.
  const reach = isPoint ? 1e-4 : impulse.support * stretch;
  const taps = Math.ceil(2 * reach);
  // Summed, not multiplied: where a window's edge falls on a sample, that decides as AviSynth+ does.
  let centre = isPoint ? start : start + (step * siting - siting);
  return foldedAxis(sourceSize, targetSize, taps, (weights) => {
    const first = Math.trunc(centre + reach) - taps + 1;
    for (let k = 0; k < taps; k++) weights[k] = impulse.weight(Math.abs(centre - (first + k)) * (1 / stretch));
    centre += step;
    return first;
  });
}

/** `window` is called for each output in turn; it fills in `taps` weights and returns the input of the first. */
export function foldedAxis(
  sourceSize: number,
  targetSize: number,
  taps: number,
  window: (weights: Float64Array, output: number) => number,
): ResampleAxis {
  const kept = Math.min(taps, sourceSize);
  const offsets = new Int32Array(targetSize);
  const weights = new Float64Array(targetSize * kept);
  const raw = new Float64Array(taps);
  for (let output = 0; output < targetSize; output++) {
    const first = window(raw, output);
    const offset = Math.max(0, Math.min(first, sourceSize - kept));
    offsets[output] = offset;
    if (raw.every((weight) => weight === 0)) raw[taps >> 1] = 1;
    const total = raw.reduce((sum, weight) => sum + weight);
    raw.forEach((weight, k) => {
      const at = output * kept + Math.max(0, Math.min(first + k, sourceSize - 1)) - offset;
      weights[at] = (weights[at] ?? 0) + weight / total;
    });
  }
  return { sourceSize, taps: kept, offsets, weights };
}

/** The same resampling for a picture that is stored the other way round. */
export function mirrored({ sourceSize, taps, offsets, weights }: ResampleAxis): ResampleAxis {
  return {
    sourceSize,
    taps,
    offsets: offsets.map((at) => sourceSize - taps - at).reverse(),
    weights: weights.toReversed(),
  };
}

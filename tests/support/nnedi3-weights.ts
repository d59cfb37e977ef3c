import { folderWith } from "./folders.ts";

export const WINDOWS = [8, 16, 32, 48, 8, 16, 32].map((columns, nsize) => [columns, nsize < 4 ? 6 : 4]);

/**
 * A stand-in for nnedi3_weights.bin, in its layout. Seeded noise is in every weight, so each affects some result, and the
 * prescreeners are noise alone. Under it, each predictor's values average the samples above and below, as trained ones
 * roughly do, so that it smooths a jagged line.
 */
export function testWeights() {
  const weights = new Float32Array(13_574_928 / 4);
  let [state, at] = [1, 0];
  const noise = (size) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (size * state) / 2 ** 31;
  };
  while (at < 252 + 3 * 280) weights[at++] = noise(0.5);
  for (let set = 0; set < 10; set++) {
    const neurons = 16 << (set % 5);
    for (const [columns, rows] of WINDOWS.flatMap((window) => [window, window])) {
      const taps = columns * rows;
      const below = (rows / 2) * columns + columns / 2 - 1;
      for (let n = 0; n < 2 * neurons; n++) {
        const [start, size] = [at, (n < neurons ? 3 : 0.1) / Math.sqrt(taps)];
        while (at < start + taps) weights[at++] = noise(size);
        if (n >= neurons) for (const tap of [below - columns, below]) weights[start + tap] += 0.125;
      }
      for (let n = 0; n < 2 * neurons; n++) weights[at++] = noise(n < neurons ? 1 : 0.02);
    }
  }
  return weights;
}

let folder: string | undefined;

/** A folder that holds those weights, for the `folder` or the `dataFolder` of a script. */
export function weightsFolder() {
  folder ??= folderWith({ "nnedi3_weights.bin": testWeights() });
  return folder;
}

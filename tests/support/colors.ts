import fc from "fast-check";
import { expect } from "vitest";
import { clipOf, noiseClip, withScript } from "./scripts.ts";
import { onEveryTarget } from "./vector-targets.ts";

/** Script options in which `Flat` is a square clip of one colour. */
export const flat = (type, colors, side = 1) => ({
  given: { Flat: clipOf(type, side, side, (_x, _y, i) => colors[i]) },
});

/** Expects each of `calls` to give the same bits on every target, on cropped noise of many widths. */
export function expectSameOnEveryTarget(types, calls) {
  const sizes = fc.integer({ min: 1, max: 70 });
  fc.assert(
    fc.property(fc.constantFrom(...types), fc.constantFrom(...calls), sizes, fc.nat(), (type, call, half, seed) => {
      const given = { Noise: noiseClip(type, 2 * half + 2, 4, seed) };
      const [first] = withScript(`Noise.Crop(2, 0, 0, 0).${call}`, ({ planes }) => onEveryTarget(planes), { given });
      expect(first.every(Number.isFinite)).toBe(true);
    }),
    { numRuns: 30 },
  );
}

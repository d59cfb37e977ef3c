import { operation } from "@framefarm/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../tests/support/vector-targets.ts";

const spot = (type, ground, top) => ({ Spot: clipOf(type, 3, 3, (x, y) => (x === 1 && y === 1 ? top : ground)) });

test.each([
  ["Y8", 0, 160, "Blur(1)", [10, 20, 10, 20, 40, 20, 10, 20, 10]],
  ["Y32", 0, 16, "Sharpen(-1)", [1, 2, 1, 2, 4, 2, 1, 2, 1]],
  ["Y16", 0, 6, "Blur(1, 0)", [0, 0, 0, 2, 3, 2, 0, 0, 0]],
  ["Y8", 0, 255, "Sharpen(1)", [0, 0, 0, 0, 255, 0, 0, 0, 0]],
  ["Y10", 500, 900, "Sharpen(0, 1)", [500, 300, 500, 500, 1023, 500, 500, 300, 500]],
  // 2 ** -0.5 is 0.707, which becomes 90/128.
  ["Y16", 0, 12_800, "Blur(0.5, 0)", [0, 0, 0, 1900, 9000, 1900, 0, 0, 0]],
])("a spot in %s (%i, %i) through %s", (type, ground, top, call, expected) => {
  expect(firstFrame(`Spot.${call}`, { given: spot(type, ground, top) })).toEqual([expected]);
});

test.each([
  ["RGB32", 40],
  ["RGBAP", 160],
])("alpha in %s becomes %i", (type, alpha) => {
  expect(firstFrame("Spot.Blur(1)", { given: spot(type, 0, 160) })[3][4]).toBe(alpha);
});

test.each(["Blur(1.6)", "Blur(0, -1.1)", "Sharpen(1.1)"])("%s is refused", (call) => {
  expect(() => evaluate(`BlankClip().${call}`)).toThrow(/amount[HV] must be from/);
});

/** The definition of a pass, on a plain array. */
function convolved(samples, width, peak, { weights, columns, divisor, bias }) {
  const within = (value, last) => Math.max(0, Math.min(value, last));
  return samples.map((_, i) => {
    const sum = weights.reduce((sum, weight, k) => {
      const x = (i % width) + (k % columns) - (columns >> 1);
      const y = Math.floor(i / width) + Math.floor(k / columns) - ((weights.length / columns) >> 1);
      return sum + weight * samples[within(y, samples.length / width - 1) * width + within(x, width - 1)];
    }, 0);
    return peak === 1 ? sum / divisor + bias : within(Math.round(sum / divisor + bias), peak);
  });
}

const odd = fc.constantFrom(1, 3, 5);
const anyPass = fc.tuple(odd, odd).chain(([columns, rows]) =>
  fc.record({
    weights: fc
      .int8Array({ min: -9, max: 20, minLength: columns * rows, maxLength: columns * rows })
      .map((weights) => Float32Array.from(weights)),
    columns: fc.constant(columns),
    divisor: fc.constantFrom(1, 16, 128),
    bias: fc.constantFrom(0, 0, 3),
  }),
);

test("the kernel follows the definition for any chain of matrices, on a flipped and cropped view", () => {
  const sizes = [fc.integer({ min: 1, max: 100 }), fc.integer({ min: 1, max: 9 })];
  const passLists = fc.array(anyPass, { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(fc.constantFrom("Y8", "Y10", "Y32"), ...sizes, passLists, fc.nat(), (type, w, h, passes, seed) => {
      const check = ({ video, planes }) => {
        const { peak } = video.format;
        const filtered = video.through(operation("convolve", () => ({ peak, planes: [passes] })));
        const [actual] = onEveryTarget(() => planes(0, filtered));
        const expected = passes.reduce((samples, pass) => convolved(samples, w, peak, pass), [...planes()[0]]);
        const error = Math.max(...expected.map((value, i) => Math.abs(value - actual[i])));
        const reach = passes.reduce((gain, pass) => (gain * 20 * pass.weights.length) / pass.divisor + pass.bias, 1);
        expect(error).toBeLessThanOrEqual(peak === 1 ? 1e-6 * reach : 0);
      };
      withScript("Noise.Crop(1, 0, 0, 0).FlipVertical()", check, { given: { Noise: noiseClip(type, w + 1, h, seed) } });
    }),
    { numRuns: 200 },
  );
});

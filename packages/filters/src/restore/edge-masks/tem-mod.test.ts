import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip } from "../../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../../tests/support/vector-targets.ts";

/** Each type's weights for the differences across, its units for a step of 1, and its default scale. */
const TYPES = {
  1: { weights: [[1, 0, 1]], unit: 2, gain: 1 },
  2: {
    weights: [
      [1, 0, 74],
      [2, 0, -12],
    ],
    unit: 100,
    gain: 2.55 / 158.1,
  },
  3: { weights: [[1, 0, 1]], unit: 2, gain: 1 },
  4: {
    weights: [
      [1, 0, 25],
      [2, 0, -4],
    ],
    unit: 100 / 3,
    gain: 3171 / 65_536,
  },
  5: {
    weights: [
      [1, -1, 1],
      [1, 0, 2],
      [1, 1, 1],
    ],
    unit: 4,
    gain: 0.25,
  },
};

function modelled(samples, width, type, threshold) {
  const { weights, unit, gain } = TYPES[type];
  const height = samples.length / width;
  const at = (x, y) => samples[Math.max(0, Math.min(y, height - 1)) * width + Math.max(0, Math.min(x, width - 1))];
  return samples.map((_, i) => {
    const [x, y] = [i % width, Math.floor(i / width)];
    const sum = (term) => Math.abs(weights.reduce((total, [far, side, weight]) => total + weight * term(far, side), 0));
    const across = sum((far, side) => at(x + far, y + side) - at(x - far, y + side));
    const down = sum((far, side) => at(x + side, y + far) - at(x + side, y - far));
    if (type <= 2) {
      if (Math.min(x, y, width - 1 - x, height - 1 - y) < type) return 0;
      const square = across ** 2 + down ** 2;
      return threshold ? 255 * (square > (threshold * unit) ** 2) : Math.min(255, Math.round(Math.sqrt(square) * gain));
    }
    const length = ((15 * Math.max(across, down)) >> 4) + ((15 * Math.min(across, down)) >> 5);
    return threshold ? 255 * (length > Math.round(threshold * unit)) : Math.min(255, Math.floor(length * gain));
  });
}

test("each type follows its definition, on a view of any size", () => {
  const sizes = [fc.integer({ min: 1, max: 90 }), fc.integer({ min: 1, max: 9 })];
  const settings = [fc.integer({ min: 1, max: 5 }), fc.constantFrom(0, 30, 70)];
  fc.assert(
    fc.property(...sizes, ...settings, fc.nat(), (width, height, type, threshold, seed) => {
      const options = { given: { Noise: noiseClip("Y8", width + 1, height, seed) } };
      const view = "Noise.Crop(1, 0, 0, 0).FlipVertical()";
      const [actual] = onEveryTarget(() => firstFrame(`${view}.TEMmod(${threshold}, type=${type})`, options));
      const expected = modelled(firstFrame(view, options)[0], width, type, threshold);
      const error = Math.max(...expected.map((value, i) => Math.abs(value - actual[i])));
      expect(error).toBeLessThanOrEqual(type === 2 && !threshold ? 1 : 0);
    }),
    { numRuns: 60 },
  );
});

test.each([
  ["YV24", 1, 1],
  ["YV16", 2, 1],
  ["YV12", 2, 2],
  ["YV411", 4, 1],
])("planes of %s are linked", (type, columns, rows) => {
  const given = { Noise: noiseClip(type, 76, 6, 5) };
  const masks = (more) => onEveryTarget(() => firstFrame(`Noise.TEMmod(110, 110, ${more})`, { given }));
  const [y, u, v] = masks("link=0");
  const cell = (i) => Math.floor(i / 76 / rows) * (76 / columns) + Math.floor((i % 76) / columns);
  const fromLuma = u.map((_, c) => 255 * y.some((edge, i) => edge && cell(i) === c));
  const either = (...planes) => u.map((_, c) => Math.max(...planes.map((plane) => plane[c])));
  expect(masks("link=1")).toEqual([y, either(u, fromLuma), either(v, fromLuma)]);
  const all = [y.map((edge, i) => edge | u[cell(i)] | v[cell(i)]), either(u, v, fromLuma), either(u, v, fromLuma)];
  expect(masks("link=2, invert=true")).toEqual(all.map((plane) => plane.map((edge) => 255 - edge)));
});

test("scale, preblur and chroma", () => {
  const given = { Step: clipOf("YV24", 6, 1, (x) => (x < 3 ? 0 : 32)) };
  const run = (args) => firstFrame(`Step.TEMmod(0, type=3, ${args})`, { given });
  expect(run("scale=2.5, chroma=0").slice(0, 2)).toEqual([
    [0, 0, 75, 75, 0, 0],
    [0, 0, 0, 32, 32, 32],
  ]);
  // The blur gives 0 0 8 24 32 32.
  expect(run("preblur=true, chroma=2").slice(0, 2)).toEqual([
    [0, 7, 22, 22, 7, 0],
    [0, 0, 0, 0, 0, 0],
  ]);
});

test("deep samples are refused", () => {
  expect(() => evaluate('BlankClip(pixel_type="Y16").TEMmod()')).toThrow(/TEMmod: clip must be .* 8 bits/);
});

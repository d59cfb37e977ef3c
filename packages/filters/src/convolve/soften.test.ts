import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, noiseClip, withScript } from "../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../tests/support/vector-targets.ts";

const within = (value, last) => Math.max(0, Math.min(value, last));
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const framesOf = (script, given, ...frames) =>
  withScript(script, ({ planes }) => frames.map((n) => onEveryTarget(() => planes(n))), { given });

test("TemporalSoften is the mean over time, with the current sample for those beyond the threshold", () => {
  const types = fc.constantFrom(["Y8", 1, 0.6], ["Y16", 256, 0.5], ["Y32", 1 / 255, 1e-6]);
  const numbers = [fc.integer({ min: 1, max: 70 }), fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 254 })];
  fc.assert(
    fc.property(types, ...numbers, fc.nat(), ([type, step, tolerance], width, radius, threshold, seed) => {
      const given = { Noise: noiseClip(type, width + 1, 2, seed, 5) };
      const view = "Noise.Crop(1, 0, 0, 0)";
      const source = framesOf(view, given, 0, 1, 2, 3, 4).map(([luma]) => luma);
      const [[actual]] = framesOf(`${view}.TemporalSoften(${radius}, ${threshold}, 0)`, given, 1);
      const errors = [...source[1]].map((centre, i) => {
        const window = Array.from({ length: 2 * radius + 1 }, (_, k) => source[within(1 - radius + k, 4)][i]);
        return Math.abs(actual[i] - mean(window.map((v) => (Math.abs(v - centre) <= threshold * step ? v : centre))));
      });
      expect(Math.max(...errors)).toBeLessThanOrEqual(tolerance);
    }),
    { numRuns: 30 },
  );
});

test("a scene change in luma ends the window for chroma too, even if like frames lie beyond it", () => {
  const [luma, chroma] = [
    [50, 200, 50, 53, 56],
    [90, 90, 100, 103, 106],
  ];
  const given = { Cut: clipOf("YV24", 32, 2, (_x, _y, plane, n) => (plane === 0 ? luma : chroma)[n], 5) };
  const [planes] = framesOf("Cut.TemporalSoften(2, 255, 255, 20)", given, 2);
  expect(planes.map(([first]) => first)).toEqual([53, 103, 103]);
});

test("SpatialSoften averages the pixels that are close in all three planes, and spares the sides", () => {
  const numbers = [fc.integer({ min: 1, max: 25 }), fc.nat(3), fc.nat(255), fc.nat(255)];
  fc.assert(
    fc.property(...numbers, fc.nat(), (pairs, radius, luma, chroma, seed) => {
      const width = 2 * pairs;
      const given = { Noise: noiseClip("YUY2", width + 2, 3, seed) };
      const view = "Noise.Crop(2, 0, 0, 0)";
      const [source] = framesOf(view, given, 0);
      const pixel = (x, y) => source.map((plane, p) => plane[(within(y, 2) * width + x) >> Math.sign(p)]);
      const side = 2 * radius + 1;
      const margin = radius + (radius % 2);
      const expected = source.map((plane, p) =>
        plane.map((sample, i) => {
          const place = i << Math.sign(p);
          const [x, y] = [place % width, Math.floor(place / width)];
          if (x < margin || x >= width - margin) return sample;
          const square = Array.from({ length: side ** 2 }, (_, k) =>
            pixel(x - radius + (k % side), y - radius + Math.floor(k / side)),
          );
          const close = square.filter((other) =>
            pixel(x, y).every((v, q) => Math.abs(v - other[q]) <= (q ? chroma : luma)),
          );
          return Math.round(mean(close.map((other) => other[p])));
        }),
      );
      expect(framesOf(`${view}.SpatialSoften(${radius}, ${luma}, ${chroma})`, given, 0)).toEqual([expected]);
    }),
    { numRuns: 25 },
  );
});

test.each([
  ["BlankClip().SpatialSoften(1, 4, 4)", /clip must be YUY2/],
  ["BlankClip().TemporalSoften(1, 4, 4, 10)", /scenechange must be 0 for RGB32/],
  ['BlankClip(pixel_type="RGB24").TemporalSoften(1, 4, 4)', /clip must be planar/],
])("%s is refused", (script, message) => {
  expect(() => evaluate(script)).toThrow(message);
});

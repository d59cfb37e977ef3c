import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../../tests/support/vector-targets.ts";

const lumaOf = (script, given, n = 0) =>
  withScript(script, ({ planes }) => onEveryTarget(() => planes(n))[0], { given });
const WIDTH = 120;
const rowOf = (luma, y) => [...luma.slice(y * WIDTH, (y + 1) * WIDTH)];
/** A soft edge that moves two columns a row, and so four a row of one field. */
const slope = (x, y) => 40 + 40 * Math.max(0, Math.min(x + 2 * y - 80, 4));
const fieldOf = (type, scale) => ({ Field: clipOf(type, WIDTH, 16, (x, y) => slope(x, 2 * y) * scale) });

test.each([
  ["Y8", 1, 0],
  ["Y8", 1, 3],
  ["Y10", 4, 1],
  ["Y16", 256, 2],
])("a straight edge in %s is rebuilt exactly (×%d, pp=%d)", (type, scale, pp) => {
  const luma = lumaOf(`Field.EEDI2(field=1, pp=${pp})`, fieldOf(type, scale));
  expect(rowOf(luma, 15)).toEqual(Array.from({ length: WIDTH }, (_, x) => slope(x, 15) * scale));
});

test("the maps show the edge, and its direction as 128 and 4 a column", () => {
  const samples = (map, y) => {
    const row = rowOf(lumaOf(`Field.EEDI2(field=1, map=${map})`, fieldOf("Y8", 1)), y);
    return [row[10], row[51]];
  };
  expect([samples(1, 8), samples(2, 8), samples(3, 15), samples(3, 16)]).toEqual([
    [0, 255],
    [255, 144],
    [255, 144],
    [255, 255],
  ]);
});

test("without edges, missing rows are means, the outermost is a copy, and field=2 alternates", () => {
  const given = { Ramp: clipOf("Y8", 1, 3, (_x, y) => 10 + 5 * y, 2) };
  expect([0, 1].map((n) => [...lumaOf("Ramp.EEDI2(field=2)", given, n)])).toEqual([
    [10, 10, 13, 15, 18, 20],
    [10, 13, 15, 18, 20, 20],
  ]);
});

test("every target agrees, and the source's rows are kept", () => {
  const numbers = [fc.integer({ min: 1, max: 90 }), fc.integer({ min: 1, max: 14 }), fc.integer({ min: 1, max: 29 })];
  const types = fc.constantFrom("Y8", "Y10", "Y16");
  fc.assert(
    fc.property(types, ...numbers, fc.nat(400), fc.nat(3), fc.nat(), (type, width, height, maxd, nt, pp, seed) => {
      const given = { Noise: noiseClip(type, width + 1, height, seed) };
      const view = "Noise.Crop(1, 0, 0, 0)";
      const luma = lumaOf(`${view}.EEDI2(field=0, maxd=${maxd}, nt=${nt}, pp=${pp})`, given);
      expect([...luma.filter((_, i) => Math.floor(i / width) % 2 === 1)]).toEqual(firstFrame(view, { given })[0]);
    }),
    { numRuns: 25 },
  );
});

test.each([
  ['BlankClip(pixel_type="Y32").EEDI2()', /clip must have 8 to 16 bits/],
  ["BlankClip().EEDI2(maxd=30)", /maxd must be from 1 to 29/],
])("%s is refused", (script, message) => {
  expect(() => evaluate(script)).toThrow(message);
});

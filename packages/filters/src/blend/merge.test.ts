import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip } from "../../../../tests/support/scripts.ts";

const flat = (type, colors) => `BlankClip(1, 1, 1, "${type}", colors=[${colors}])`;

test.each([
  ["Merge", "", [55, 110, 165, 120]],
  ["Merge", ", 7", [100, 200, 250, 200]],
  ["MergeLuma", "", [100, 20, 80, 40]],
  ["MergeLuma", ", lumaweight=0.1", [19, 20, 80, 40]],
  ["MergeChroma", ", 0.25", [10, 65, 123, 80]],
  ["Subtract", "", [36, 0, 0, 40]],
])("%s(a, b%s)", (name, more, expected) => {
  const [a, b] = [flat("YUVA444", [10, 20, 80, 40]), flat("YUVA444", [100, 200, 250, 200])];
  expect(firstFrame(`${name}(${a}, ${b}${more})`).flat()).toEqual(expected);
});

test("Merge is within half a step of the weighted mean", () => {
  const types = fc.constantFrom("Y8", "Y10", "Y16");
  fc.assert(
    fc.property(types, fc.integer({ min: 1, max: 40 }), fc.integer({ min: 1, max: 15 }), (type, width, sixteenths) => {
      const given = { A: noiseClip(type, width, 2, 1), B: noiseClip(type, width, 2, 2) };
      const [[a], [b], [mixed]] = ["A", "B", `Merge(A, B, ${sixteenths / 16})`].map((text) =>
        firstFrame(text, { given }),
      );
      expect(mixed).toEqual(a.map((value, i) => Math.round(value + ((b[i] - value) * sixteenths) / 16)));
    }),
    { numRuns: 10 },
  );
});

test("MultiOverlay pastes parts in order, and cuts them at the edge", () => {
  const given = { A: clipOf("Y8", 4, 1, () => 0), B: clipOf("Y8", 3, 1, (x) => x + 1) };
  expect(firstFrame("MultiOverlay(A, B, B, -1, 0, 3, 0)", { given })).toEqual([[2, 3, 0, 1]]);
  expect(firstFrame("MultiOverlay(A, B, 1, 0, 1, 0, 2, 1)", { given })).toEqual([[0, 2, 3, 0]]);
});

test("PeculiarBlend ramps into the next frame", () => {
  const given = { A: clipOf("YUY2", 2, 5, (_x, _y, _plane, n) => 64 * n, 2) };
  expect(firstFrame("A.PeculiarBlend(3)", { given })[1]).toEqual([6, 4, 2, 0, 0]);
});

test.each([
  ["Merge(BlankClip(width=8))", /differ in size/],
  ['Subtract(BlankClip(pixel_type="YV12"))', /differ in pixel type/],
  ["MergeLuma(last)", /must be YUV or greyscale/],
  ["MultiOverlay(last, 1, 2, 3)", /2 or 6 values/],
  ["MultiOverlay(last, 0, 0, 600, 0, 50, 50)", /lie within/],
])("%s is refused", (call, message) => {
  expect(() => evaluate(`BlankClip()\nlast.${call}`)).toThrow(message);
});

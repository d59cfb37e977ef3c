import fc from "fast-check";
import { expect, test } from "vitest";
import { expectSameOnEveryTarget, flat } from "../../../../tests/support/colors.ts";
import { clipOf, evaluate, firstFrame } from "../../../../tests/support/scripts.ts";

test.each([
  ["YV24", [10, 100, 138], "0, 1, 255, 255, 0, coring=false", [245, 156, 118]],
  ["YV24", [0, 0, 255], "0, 1, 255, 0, 255", [16, 16, 240]],
  ["Y16", [2500], "0, 2, 10000, 0, 1000, coring=false", [500]],
  ["Y8", [51], "50, 1, 50, 0, 200, coring=false", [200]],
  ["RGB32", [1, 2, 3, 4], "0, 1, 100, 0, 200", [2, 4, 6, 8]],
  ["RGBAP", [1, 2, 3, 4], "0, 1, 100, 0, 200", [2, 4, 6, 4]],
])("%s %j through Levels(%s)", (type, colors, args, expected) => {
  expect(firstFrame(`Flat.Levels(${args})`, flat(type, colors)).flat()).toEqual(expected);
});

test("dither keeps fractions in the mean", () => {
  const [luma] = firstFrame(
    "Flat.Levels(0, 1, 100, 0, 100, false, true).Levels(0, 1, 4, 0, 2, false, true)",
    flat("Y8", [1], 16),
  );
  expect(luma.reduce((sum, value) => sum + value) / 256).toBe(0.5);
});

test("gamma on float is a power, to a millionth", () => {
  const Ramp = clipOf("Y32", 200, 1, (x) => (x / 199) ** 3);
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 80 }), (eighths) => {
      const [ramp] = firstFrame("Ramp", { given: { Ramp } });
      const [bent] = firstFrame(`Ramp.Levels(0, ${eighths / 8}, 1, 0, 1, false)`, { given: { Ramp } });
      expect(Math.max(...ramp.map((x, i) => Math.abs(x ** (8 / eighths) - bent[i])))).toBeLessThan(1e-6);
    }),
    { numRuns: 20 },
  );
});

test("every target gives the same bits", () => {
  expectSameOnEveryTarget(
    ["YV12", "RGB48", "YUV444PS"],
    ["Levels(0, 1.7, 1, 0, 1)", "Levels(9, 0.6, 900, 3, 800, dither=true)"],
  );
});

test.each([["YV12", "0, 0, 255, 0, 255", /gamma must be more than 0/]])(
  "%s through Levels(%s) is refused",
  (type, args, message) => {
    expect(() => evaluate(`BlankClip(pixel_type="${type}").Levels(${args})`)).toThrow(message);
  },
);

import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../tests/support/vector-targets.ts";

const converted = (type, colors, args) =>
  firstFrame(`BlankClip(1, 1, 1, "${type}", colors=[${colors}]).ConvertBits(${args})`).flat();

// The levels of ITU-R BT.2100, table 9.
test.each([
  ["YUVA444", [235, 16, 128, 255], "10", [940, 64, 512, 1023]],
  ["YUV444P12", [256, 3840, 2048], "8", [16, 240, 128]],
  ["RGBP", [255, 128, 0], "16", [32_896, 0, 65_535]],
  ["YV24", [235, 128, 240], "10, fulld=true", [1023, 512, 1023]],
  ["YUV444P10", [0, 512, 1023], "8, fulls=true, fulld=false", [16, 128, 240]],
  ["YV24", [235, 128, 16], "32, fulld=true", [1, 0, -0.5]],
  ["YUV444PS", [7, -7, 0], "8", [255, 0, 128]],
  ["Y16", [700], "10, truerange=false", [700]],
])("%s %j through ConvertBits(%s)", (type, colors, args, expected) => {
  expect(converted(type, colors, args)).toEqual(expected.map((value) => expect.closeTo(value, 5)));
});

test("8 bits survive a trip through any depth", () => {
  const given = { Levels: clipOf("YUVA444", 256, 1, (x) => x) };
  for (const bits of [10, 12, 14, 16, 32]) {
    for (const full of [true, false]) {
      expect(firstFrame(`Levels.ConvertBits(${bits}, fulls=${full}).ConvertBits(8)`, { given })).toEqual(
        firstFrame("Levels", { given }),
      );
    }
  }
});

test.each([0, 1])("dither=%i keeps the mean of a level between two codes", (dither) => {
  fc.assert(
    fc.property(fc.integer({ min: 256, max: 65_000 }), (level) => {
      const [plane] = firstFrame(`BlankClip(1, 64, 64, "Y16", colors=[${level}]).ConvertBits(8, dither=${dither})`);
      expect(Math.abs(plane.reduce((a, b) => a + b) / plane.length - level / 256)).toBeLessThan(0.02);
      expect(Math.max(...plane) - Math.min(...plane)).toBeLessThanOrEqual(1);
    }),
    { numRuns: 30 },
  );
});

test("dither_bits leaves that many levels, black and white among them", () => {
  const given = { Ramp: clipOf("Y8", 256, 16, (x) => x) };
  expect(new Set(firstFrame("Ramp.ConvertBits(8, dither=0, dither_bits=2)", { given })[0])).toEqual(
    new Set([0, 85, 170, 255]),
  );
});

test("every vector target gives the bits of scalar code", () => {
  const types = fc.constantFrom("YUVA444", "YUV444P10", "RGBP16", "YUV444PS");
  const calls = fc.constantFrom(
    "ConvertBits(8, dither=0)",
    "ConvertBits(12, fulld=true)",
    "ConvertBits(32, fulls=true, fulld=false)",
    "Invert()",
  );
  fc.assert(
    fc.property(types, calls, fc.integer({ min: 1, max: 100 }), fc.nat(), (type, call, width, seed) => {
      const given = { Noise: noiseClip(type, width + 1, 3, seed) };
      expect(
        withScript(`Noise.Crop(1, 0, 0, 0).${call}`, ({ planes }) => onEveryTarget(planes), { given })[0],
      ).toHaveLength(3 * width);
    }),
  );
});

test.each([
  ["ConvertBits(9)", /bits must be one of 8, 10, 12, 14, 16, 32/],
  ["ConvertBits(10)", /RGB32 has no 10-bit form/],
  ["ConvertBits(16, dither=0)", /dither is for converting to an integer depth that is no higher/],
])("%s is refused", (call, message) => expect(() => evaluate(`BlankClip().${call}`)).toThrow(message));

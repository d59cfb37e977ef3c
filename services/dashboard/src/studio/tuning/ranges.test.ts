import fc from "fast-check";
import { expect, test } from "vitest";
import { rangeOf } from "./ranges.ts";

const picture = (pixelType) => ({ width: 640, height: 360, frames: 100, pixelType });

test.each([
  ["Tweak", { name: "hue", type: "float" }, "YV12", [-180, 180, 1]],
  ["Levels", { name: "input_high", type: "float" }, "YUV420P10", [0, 1023, 1]],
  ["Levels", { name: "input_high", type: "float" }, "RGBPS", [0, 1, 0.005]],
  ["Crop", { name: "left", type: "int" }, "YV12", [0, 320, 2]],
  ["Trim", { name: "first_frame", type: "int", min: 0, max: 2 ** 31 }, "YV12", [0, 100, 1]],
  ["Other", { name: "mode", type: "int", min: -1, max: 24 }, "YV12", [-1, 24, 1]],
  ["Other", { name: "gain", type: "float", min: 0, max: 1e9, default: 1.5 }, "YV12", [0, 5, 0.01]],
])("%s %j on %s", (filter, parameter, pixelType, [min, max, step]) => {
  expect(rangeOf(filter, parameter, undefined, picture(pixelType))).toEqual({ min, max, step });
});

test("a range holds the value, keeps to the declaration, and can be dragged over", () => {
  const names = fc.constantFrom("left", "width", "opacity", "radius", "sigma", "other");
  const reach = fc.option(fc.integer({ min: 1, max: 2 ** 31 }), { nil: undefined });
  const types = fc.constantFrom("int", "float");
  fc.assert(
    fc.property(
      names,
      types,
      fc.integer({ min: -5000, max: 5000 }),
      reach,
      reach,
      (name, type, value, below, above) => {
        const [least, most] = [value - (below ?? Infinity), value + (above ?? Infinity)];
        const parameter = { name, type, min: below && least, max: above && most };
        const { min, max, step } = rangeOf("Other", parameter, value);
        expect(least <= min && min <= value && value <= max && max <= most).toBe(true);
        expect(step > 0 && step <= max - min && max - min < 1e6).toBe(true);
      },
    ),
    { numRuns: 1000 },
  );
});

import { expect, test } from "vitest";
import { flat } from "../../../../tests/support/colors.ts";
import { evaluate, firstFrame } from "../../../../tests/support/scripts.ts";

// Planes are in the order G B R A.
test.each([
  ["RGB32", [10, 20, 30, 40], "2, 0.5, 1, 9, bb=-25", [5, 0, 60, 255]],
  ["RGBP", [51, 0, 0], "gg=0.5", [10, 0, 0]],
  ["RGBPS", [0.25, 2, 0.25], "gg=2, rb=0.5", [0.5, 1, 0.75]],
])("%s %j through RGBAdjust(%s)", (type, colors, args, expected) => {
  expect(firstFrame(`Flat.RGBAdjust(${args})`, flat(type, colors)).flat()).toEqual(expected);
});

test("dither is centred", () => {
  const [green] = firstFrame("Flat.RGBAdjust(gb=0.25, dither=true)", flat("RGB24", [99, 0, 0], 16));
  expect(green.reduce((sum, value) => sum + value) / 256).toBe(99.25);
});

test.each([
  ["true", 30],
  ["false", 20],
])("with conditional=%s, a variable makes green %i", (conditional, green) => {
  const script = `global rgbadjust_g_x = 3\nFlat.RGBAdjust(g=2, conditional=${conditional}, condvarsuffix="_x")`;
  expect(firstFrame(script, flat("RGBP", [10, 0, 0]))[0]).toEqual([green]);
});

test("a variable is checked like an argument", () => {
  const script = "rgbadjust_gg = 0\nFlat.RGBAdjust(conditional=true)";
  expect(() => firstFrame(script, flat("RGBP", [0, 0, 0]))).toThrow(/RGBAdjust for frame 0: gg must be more than 0/);
});

test.each([
  ["YV12", "", /must be RGB/],
  ["RGB32", "ag=-1", /ag must be more than 0/],
])("%s through RGBAdjust(%s) is refused", (type, args, message) => {
  expect(() => evaluate(`BlankClip(pixel_type="${type}").RGBAdjust(${args})`)).toThrow(message);
});

import { expect, test } from "vitest";
import { expectSameOnEveryTarget, flat } from "../../../../tests/support/colors.ts";
import { evaluate, firstFrame } from "../../../../tests/support/scripts.ts";

// RGB planes are in the order G B R A.
test.each([
  ["YUV444P10", [1, 2, 3], "", [1, 512, 512]],
  ["YUV444PS", [0.5, 0.25, 0.25], "", [0.5, 0, 0]],
  ["RGB32", [0, 0, 255, 9], "", [76, 76, 76, 9]],
  ["RGB24", [255, 0, 0], '"PC.709"', [182, 182, 182]],
  ["RGB24", [255, 255, 255], '"Rec709"', [235, 235, 235]],
  ["RGB48", [3000, 6000, 0], '"Average"', [3000, 3000, 3000]],
])("%s %j through Greyscale(%s)", (type, colors, args, expected) => {
  expect(firstFrame(`Flat.Greyscale(${args})`, flat(type, colors)).flat()).toEqual(expected);
});

test("every target gives the same bits", () => {
  expectSameOnEveryTarget(["RGB32", "RGBP12", "RGBPS"], ["Grayscale", 'Greyscale("2020:l")']);
});

test.each([
  ["YV12", '"Rec709"', /matrix is for RGB only/],
  ["RGB32", '"709:wide"', /matrix must be/],
])("%s through Greyscale(%s) is refused", (type, args, message) => {
  expect(() => evaluate(`BlankClip(pixel_type="${type}").Greyscale(${args})`)).toThrow(message);
});

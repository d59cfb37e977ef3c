import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame } from "../../../../tests/support/scripts.ts";

const spot = (type) => ({ given: { Spot: clipOf(type, 3, 3, (x, y) => (x === 1 && y === 1 ? 45 : 0)) } });

test.each([
  ["Y8", 'matrix="1 2 3 4 5 6 7 8 9"', [9, 8, 7, 6, 5, 4, 3, 2, 1]],
  ["Y16", '50.9, "0 0 0 -1.4 0 0.5 0 0 0"', [50, 50, 50, 95, 50, 5, 50, 50, 50]],
  ["Y32", '0.5, "0 0.5 0 0 0 0 0 0 0", 2, auto=false', [0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 11.75, 0.5]],
])("a spot in %s through GeneralConvolution(%s)", (type, args, expected) => {
  expect(firstFrame(`Spot.GeneralConvolution(${args})`, spot(type))).toEqual([expected]);
});

test.each([
  ["YUVA444", "chroma=false", [46, 45, 45, 46]],
  ["RGB32", "luma=false, alpha=false", [46, 46, 46, 45]],
])("in %s, %s spares its planes", (type, args, expected) => {
  expect(firstFrame(`Spot.GeneralConvolution(1, ${args})`, spot(type)).map((plane) => plane[4])).toEqual(expected);
});

test.each([
  ['BlankClip().GeneralConvolution(0, "1 2 3")', /matrix must hold 9, 25, 49 or 81/],
  ['BlankClip().GeneralConvolution(0, "1 1 1 1 one 1 1 1 1")', /matrix must hold finite numbers/],
  ["BlankClip().GeneralConvolution(divisor=0)", /divisor must not be 0/],
  ['BlankClip(pixel_type="YV12").GeneralConvolution()', /luma or chroma must be false/],
])("%s is refused", (script, message) => {
  expect(() => evaluate(script)).toThrow(message);
});

import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame } from "../../../../tests/support/scripts.ts";

test.each([
  ["Y8", 1, [0, 1, 2, 3, 4, 5, 128, 128]],
  ["Y10", 4, [0, 1, 2, 3, 4, 5, 512]],
  ["Y8", -2, [0, 1, 2, 3, 4, 5]],
  ["RGB24", 1, [1, 2, 128, 128, 3, 4, 5, 0]],
])("%s flows into rows %i longer, in AviSynth's order of storage", (type, skew, expected) => {
  const given = { Count: clipOf(type, 3, 2, (x, y) => 3 * y + x) };
  expect(firstFrame(`Count.SkewRows(${skew})`, { given })[0]).toEqual(expected);
});

test.each([
  ["YV12", 2, /clip must be greyscale, YUY2/],
  ["YUY2", 1, /skew must be even/],
  ["Y8", -640, /skew must be at least -639/],
])("%s with a skew of %i is refused", (type, skew, message) => {
  expect(() => evaluate(`BlankClip(pixel_type="${type}").SkewRows(${skew})`)).toThrow(message);
});

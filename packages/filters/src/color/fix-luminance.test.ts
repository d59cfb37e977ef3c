import { expect, test } from "vitest";
import { flat } from "../../../../tests/support/colors.ts";
import { evaluate, firstFrame } from "../../../../tests/support/scripts.ts";

test("rows darken towards the top, and stop at black", () => {
  const [luma, u] = firstFrame("Flat.FixLuminance(4, 0.5)", flat("YUY2", [7, 50, 50], 6));
  expect(luma.filter((_, i) => i % 6 === 5)).toEqual([0, 1, 3, 5, 7, 7]);
  expect(u[0]).toBe(50);
});

test.each([
  ["YV16", "1, 1", /must be YUY2/],
  ["YUY2", "1, 0", /slope must be at least 0.0625/],
])("%s through FixLuminance(%s) is refused", (type, args, message) => {
  expect(() => evaluate(`BlankClip(pixel_type="${type}").FixLuminance(${args})`)).toThrow(message);
});

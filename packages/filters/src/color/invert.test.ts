import { expect, test } from "vitest";
import { firstFrame } from "../../../../tests/support/scripts.ts";

test.each([
  ["YUV444P10", [1, 2, 3], "", [1022, 1021, 1020]],
  ["YUV444PS", [0.25, 0.25, -0.5], "", [0.75, -0.25, 0.5]],
  ["RGB32", [1, 2, 3, 4], '"ra"', [2, 3, 254, 251]],
])("%s %j through Invert(%s)", (type, colors, args, expected) => {
  expect(firstFrame(`BlankClip(1, 1, 1, "${type}", colors=[${colors}]).Invert(${args})`).flat()).toEqual(expected);
});

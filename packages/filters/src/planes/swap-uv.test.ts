import { expect, test } from "vitest";
import { evaluate, firstFrame } from "../../../../tests/support/scripts.ts";

test.each([
  ["YUVA444P16", [1, 2, 3, 4], [1, 3, 2, 4]],
  ["Y8", [7], [7]],
])("SwapUV on %s", (type, colors, expected) => {
  expect(firstFrame(`BlankClip(1, 1, 1, "${type}", colors=[${colors}]).SwapUV()`).flat()).toEqual(expected);
});

test("SwapUV refuses RGB", () => expect(() => evaluate("BlankClip().SwapUV()")).toThrow(/must be YUV \(got RGB32\)/));

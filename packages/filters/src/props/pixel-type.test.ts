import { expect, test } from "vitest";
import { evaluate } from "../../../../tests/support/scripts.ts";

test.each([
  ['BuildPixelType("yuv", 8, 420)', "YUV420P8"],
  ['BuildPixelType("YUV", 8, oldnames=true)', "YV24"],
  ['BuildPixelType("RGBA", 16, compat=true)', "RGB64"],
  ['BuildPixelType(bits=32, sample_clip=BlankClip(pixel_type="YUVA422"))', "YUVA422PS"],
  ['ColorSpaceNameToPixelType("yv12")', BigInt.asIntN(32, 0xa0000008n)],
  ['ColorSpaceNameToPixelType("RGB32")', 0x50000002n],
  ['ColorSpaceNameToPixelType("none")', 0n],
])("%s", (text, value) => expect(evaluate(text)).toBe(value));

test.each([
  ['"YUV"', "needs family and bits"],
  ['"YUV", 10, 411', "bits must be 8"],
  ['"RGB", 10, compat=true', "bits must be 8 or 16"],
])("BuildPixelType(%s) fails", (args, message) => expect(() => evaluate(`BuildPixelType(${args})`)).toThrow(message));

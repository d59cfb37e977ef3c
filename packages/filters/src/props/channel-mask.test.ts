import { expect, test } from "vitest";
import { evaluate } from "../../../../tests/support/scripts.ts";

test.each([
  ['"5.1"', true, 0x3fn],
  ['"stereo+LFE|0x100"', true, 0x10bn],
  ['"8c"', true, 0x63fn],
  ['"speaker_all"', true, -(2n ** 31n)],
  ['""', false, 0n],
  ["true, 0", true, 0n],
  ["false, 3", false, 0n],
])("SetChannelMask(%s)", (args, known, mask) => {
  const script = `BlankClip().SetChannelMask(${args}).Trim(1, 2)\nreturn [IsChannelMaskKnown, GetChannelMask]`;
  expect(evaluate(script)).toEqual([known, mask]);
});

test("an unknown layout is named", () => {
  expect(() => evaluate('BlankClip().SetChannelMask("FL+left")')).toThrow('got "left"');
});

test("another number of channels brings their usual mask", () => {
  const { audio } = evaluate('BlankClip().SetChannelMask("LFE")');
  expect([1, 2, 9].map((channels) => audio.with({ channels }).channelMask)).toEqual([0x8, 0x3, undefined]);
});

import { expect, test } from "vitest";
import { evaluate } from "../../../../tests/support/scripts.ts";

const TESTS = "Planar Interleaved RGB PackedRGB PlanarRGB PlanarRGBA YUV YUVA Y 420 422 444 YV12 VideoFloat".split(" ");

test.each([
  ["YV12", "Planar YUV 420 YV12", 3n],
  ["YUY2", "Interleaved YUV", 3n],
  ["YUVA422P10", "Planar YUVA 422", 4n],
  ["Y32", "Planar YUV Y VideoFloat", 1n],
  ["RGB64", "Interleaved RGB PackedRGB", 4n],
  ["RGBAP", "Planar RGB PlanarRGBA", 4n],
])("%s is %s", (format, holding, components) => {
  const blank = `BlankClip(pixel_type="${format}")`;
  expect(TESTS.filter((name) => evaluate(`${blank}.Is${name}`)).join(" ")).toBe(holding);
  expect(evaluate(`${blank}.NumComponents`)).toBe(components);
});

test("the length of long sound", () => {
  const script = `BlankClip(length=100001, fps=1, audio_rate=48000, sample_type="24bit")
    return [AudioLengthHi, AudioLengthLo, AudioLengthS, AudioDuration, AudioBits]`;
  expect(evaluate(script)).toEqual([4n, 800_048_000n, "4800048000", 100_001, 24n]);
});

import { expect, test } from "vitest";
import { evaluate, firstFrame } from "../../../../tests/support/scripts.ts";

test.each([
  ['"YV24", color=$ffffff', [235, 128, 128]],
  ['"YUV444P10", color=$808080', [126 * 4, 512, 512]],
  ['"YUVA444", color_yuv=$01020304', [2, 3, 4, 1]],
  ['"RGBP16", color=$ff8000', [32_896, 0, 65_535]],
])("BlankClip(%s)", (args, levels) => expect(firstFrame(`BlankClip(1, 1, 1, ${args})`).flat()).toEqual(levels));

test("BlankClip takes what it is not given from its template", () => {
  const { video, audio } = evaluate('BlankClip(ColorBars(64, 48, "YV16"), length=5)');
  expect(video).toMatchObject({ width: 64, frames: 5, format: { name: "YV16" }, fps: { den: 1001 } });
  expect(audio).toMatchObject({ rate: 48_000, channels: 2, samples: 8008, sampleType: "float" });
});

test("8-bit silence is the middle of the range", () => {
  expect([...evaluate('BlankClip(sample_type="8bit")').audio.read(0, 2)]).toEqual([128, 128]);
});

test("the bars have the luma of 75% BT.601 colours", () => {
  const luma = ([r, g, b]) => Math.round(16 + 0.75 * 219 * (0.299 * r + 0.587 * g + 0.114 * b));
  const colors = ["111", "110", "011", "010", "101", "100", "001"].map((bits) => [...bits].map(Number));
  expect(firstFrame('ColorBars(7, 12, "YV24")')[0].slice(0, 7)).toEqual(colors.map(luma));
});

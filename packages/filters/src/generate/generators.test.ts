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

test("the HD bars have 75% BT.709 colours between grey panels", () => {
  const colors = ["111", "110", "011", "010", "101", "100", "001"].map((bits) => [...bits].map((bit) => 0.75 * bit));
  const expected = [[0.4, 0.4, 0.4], ...colors, [0.4, 0.4, 0.4]].map(([r, g, b]) => {
    const y = 0.2126 * r + 0.7152 * g + 0.0722 * b;
    return [16 + 219 * y, 128 + (224 * (b - y)) / 1.8556, 128 + (224 * (r - y)) / 1.5748].map(Math.round);
  });
  const planes = firstFrame("ColorBarsHD(9, 12)");
  expect(expected.map((_, x) => planes.map((plane) => plane[x]))).toEqual(expected);
});

test("the HD ramp climbs from black to white", () => {
  const ramp = firstFrame("ColorBarsHD(560, 12)")[0].slice(8 * 560 + 70, 9 * 560 - 70);
  expect([...new Set(ramp)]).toEqual(Array.from({ length: 220 }, (_, i) => 16 + i));
});

test("ColorBarsHD refuses subsampled chroma", () => {
  expect(() => evaluate('ColorBarsHD(pixel_type="YV12")')).toThrow(/pixel_type must be YV24 or another 4:4:4 format/);
});

test("deep RGB bars are stretched from 8 bits", () => {
  expect(firstFrame('ColorBars(7, 12, "RGB48")')[0][0]).toBe(180 * 257);
});

import { Audio } from "@framefarm/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, noiseClip, withScript } from "../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../tests/support/vector-targets.ts";

/** A function that gives the samples of a pixel of frame 0, which has no subsampling or is read for luma alone. */
const pixels = (script, source) =>
  withScript(
    script,
    ({ planes, video }) => {
      const frame = planes(0);
      return (x, y) => frame.map((plane) => plane[y * video.width + x]);
    },
    { given: { Source: source } },
  );
const flat = (type, levels, width = 4, height = 4) => clipOf(type, width, height, (_x, _y, plane) => levels[plane]);
const steady = (clip, levels, samples = 40) => {
  const fill = (into) => into.set(into.map((_, i) => levels[i % levels.length]));
  return clip.withAudio(new Audio({ rate: 1000, channels: levels.length, samples, sampleType: "16bit", fill }));
};

test("classic brightens the level of each row, and marks the illegal ones", () => {
  const at = pixels(
    "Source().Histogram()",
    clipOf("YV24", 51, 2, (_, y) => 100 + y),
  );
  // 51 is a fifth of 255, and 235 − 219 / 438^(1/5) = 170.1.
  expect([at(151, 0), at(152, 0), at(152, 1)].map(([luma]) => luma)).toEqual([170, 16, 170]);
  expect([at(0, 1), at(51 + 15, 0), at(51 + 125, 0), at(51 + 236, 0)]).toEqual([
    [101, 101, 101],
    [84, 16, 160],
    [84, 160, 16],
    [84, 16, 160],
  ]);
});

test.each([
  ["", [64, 16]],
  ["factor=40,", [64, 32]],
  ["factor=0,", [0, 0]],
])("levels with %s scales the bars to the tallest", (factor, expected) => {
  const source = clipOf("Y8", 10, 4, (x) => (x < 8 ? 50 : 60));
  const at = pixels(`Source().Histogram("levels", ${factor} keepsource=false, markers=false)`, source);
  const heightOf = (x) => Array.from({ length: 256 }, (_, y) => at(x, y)[0]).filter((luma) => luma === 235).length;
  expect([50, 60].map(heightOf)).toEqual(expected);
});

test.each([
  ["Y10", 401, 100],
  ["Y10", 402, 101],
  ["Y32", 100 / 255, 100],
])("levels puts %s %d in column %d", (type, level, column) => {
  const at = pixels('Source().Histogram("levels", keepsource=false, markers=false)', flat(type, [level]));
  expect(at(column, 65)[0]).toBeGreaterThan(at(column + 1, 65)[0]);
});

test("the vectorscopes put any legal colour at its U and V", () => {
  const chroma = fc.integer({ min: 16, max: 240 });
  fc.assert(
    fc.property(chroma, chroma, (u, v) => {
      const source = flat("YV24", [77, u, v]);
      expect(pixels('Source().Histogram("color")', source)(4 + u, v)).toEqual([16 + 16, u, v]);
      expect(pixels('Source().Histogram("color2")', source)(4 + u, v)).toEqual([77, u, v]);
    }),
    { numRuns: 8 },
  );
});

test.each([
  ["YV24", [17, 1, 2], [239, 128, 128]],
  ["YUVA444P10", [3, 1, 2, 5], [48, 512, 512, 1023]],
  ["Y32", [31 / 255], [15 / 255]],
])("luma folds %s %j", (type, levels, expected) => {
  const found = pixels('Source().Histogram("luma")', flat(type, levels))(0, 0);
  expect(found).toEqual(expected.map((level) => expect.closeTo(level, 6)));
});

test("stereo plots difference and sum", () => {
  // One step of 8 points, each adding 48 to 16: 64, 112, 160, 208, 0, 48, 96, 144.
  const source = steady(flat("YV12", [0, 0, 0]), [2560, 1280], 2).withVideo(
    flat("Y8", [0]).video.with({ fps: { num: 500, den: 1 } }),
  );
  const at = pixels('Source().Histogram("stereoY8")', source);
  expect([at(261, 271), at(262, 271), at(16, 256)]).toEqual([[144], [16], [235]]);
});

test("stereooverlay dims the square alone, and sound without video gets 25 frames a second", () => {
  const source = steady(flat("Y8", [201], 520, 2), [0, 0], 1000);
  const at = pixels('Source().Histogram("stereooverlay")', source);
  expect([at(511, 0), at(512, 0), at(0, 2), at(512, 2)].flat()).toEqual([100, 201, 8, 16]);
  expect(
    evaluate('Source().Histogram("stereo")', { given: { Source: source.withVideo(undefined) } }).video.frames,
  ).toBe(25);
});

test("audiolevels starts each bar at its level, and colours a clipped one", () => {
  // Half of full scale is 6.02 dB down, at two rows a decibel.
  const at = pixels(
    'Source().Histogram("audiolevels")',
    steady(flat("YV24", [17, 128, 128], 300, 192), [16384, 32767]),
  );
  expect([at(90, 11), at(90, 12), at(210, 1)]).toEqual([
    [17, 128, 128],
    [77, 58, 40],
    [141, 44, 142],
  ]);
});

test.each(["classic", "levels", "color", "color2", "luma"])("%s sees only a cropped view, on every target", (mode) => {
  const given = { Source: noiseClip("YUV444P10", 41, 9, 1) };
  const plot = (clip, options) => withScript(`${clip}.Histogram("${mode}")`, ({ planes }) => planes(0), options);
  const crop = "Source().Crop(3, 1, 33, 7)";
  const cropped = withScript(crop, ({ planes }) => planes(0), { given });
  const copy = clipOf("YUV444P10", 33, 7, (x, y, plane) => cropped[plane][y * 33 + x]);
  const bytes = (planes) => Buffer.concat(planes.map((plane) => new Uint8Array(plane.buffer)));
  const expected = bytes(plot("Source()", { given: { Source: copy } }));
  expect(bytes(onEveryTarget(() => plot(crop, { given }))).equals(expected)).toBe(true);
});

test.each([
  ["RGB32", "", /must be YUV or grey in mode "classic"/],
  ["Y8", '"color"', /must be planar YUV/],
  ["YV12", '"colour"', /mode must be one of/],
  ["YV12", '"color", 5', /factor is only for mode "levels"/],
  ["YV12", '"stereo", bits=9', /bits must be 8/],
  ["YV12", '"stereo"', /2 channels of sound/],
])("%s with Histogram(%s) is refused", (type, args, message) => {
  expect(() => evaluate(`BlankClip(pixel_type="${type}").Histogram(${args})`)).toThrow(message);
});

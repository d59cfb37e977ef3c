import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../tests/support/vector-targets.ts";

const flat = (colors, type = "YV24") => `BlankClip(1, 2, 2, "${type}", colors=[${colors}])`;
const corner = (text) => firstFrame(text).map(([first]) => first);

test.each([
  ["luma", [102, 160, 100]],
  ["chroma", [170, 136, 120]],
  // Luma reaches 272, which is half way to where all colour is gone.
  ["add", [255, 148, 110]],
  ["subtract", [68, 152, 108]],
  ["multiply", [68, 141, 117]],
  ["darken", [102, 136, 120]],
  ["lighten", [170, 160, 100]],
  ["softlight", [144, 168, 92]],
  ["hardlight", [118, 168, 92]],
  ["difference", [196, 152, 148]],
  ["exclusion", [135, 133, 121]],
])("mode %s", (mode, expected) => {
  expect(corner(`Overlay(${flat([170, 160, 100])}, ${flat([102, 136, 120])}, mode="${mode}")`)).toEqual(expected);
});

test("an overlay changes exactly the samples that it covers, by the share of its mask", () => {
  const offset = fc.integer({ min: -25, max: 40 });
  const given = {
    A: clipOf("Y8", 37, 1, () => 10),
    B: clipOf("Y8", 21, 1, () => 110),
    M: clipOf("Y8", 21, 1, () => 51),
  };
  fc.assert(
    fc.property(offset, (left) => {
      const expected = Array.from({ length: 37 }, (_, x) => (x >= left && x < left + 21 ? 30 : 10));
      expect(firstFrame(`Overlay(A, B, ${left}, 0, M)`, { given })).toEqual([expected]);
    }),
    { numRuns: 15 },
  );
});

test.each([
  ["", [16, 128, 128], [235, 128, 128]],
  [", pc_range=true", [0, 128, 128], [255, 128, 128]],
  [', output="RGBP"', [16, 128, 128], [255, 255, 255]],
])("white RGB on YV12%s", (more, ground, expected) => {
  expect(corner(`Overlay(${flat(ground, "YV12")}, ${flat([255, 255, 255], "RGB24")}${more})`)).toEqual(expected);
});

test.each([
  ['condvarsuffix="_b"', [0, 50, 0]],
  ['condvarsuffix="_b", ignore_conditional=true', [100, 0, 0]],
  ['condvarsuffix="_c"', [100, 0, 0]],
])("variables move and fade an overlay with %s", (args, expected) => {
  const given = { A: clipOf("Y8", 3, 1, () => 0), B: clipOf("Y8", 1, 1, () => 100) };
  const text = `Overlay(A, B, ${args}).FrameEvaluate("OL_x_offset_b = current_frame + 1\nOL_opacity_offset_b = -0.5")`;
  expect(firstFrame(text, { given })).toEqual([expected]);
});

test.each([
  ["YV12", "blend"],
  ["YV12", "hardlight"],
  ["YUV422P16", "exclusion"],
  ["YUV444PS", "difference"],
])("%s in mode %s is the same on every target", (type, mode) => {
  const given = { A: noiseClip(type, 78, 8, 1), B: noiseClip(type, 42, 6, 2), M: noiseClip(type, 42, 6, 3) };
  const text = `Overlay(A.Crop(2, 2, 0, 0), B, 37, -1, M, 0.7, "${mode}")`;
  onEveryTarget(() => withScript(text, ({ planes }) => planes(), { given }));
});

test.each([
  ["mask=BlankClip(width=8)", /mask must have the overlay's size/],
  ['output="YUV420P10"', /output must have the clip's 8 bits/],
  ['mode="add", use444=false', /use444 must be true/],
])("Overlay(%s) is refused", (args, message) => {
  expect(() => evaluate(`Overlay(BlankClip(), BlankClip(), ${args})`)).toThrow(message);
});

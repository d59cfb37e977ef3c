import { expect, test } from "vitest";
import { expectSameOnEveryTarget, flat } from "../../../../tests/support/colors.ts";
import { clipOf, evaluate, firstFrame } from "../../../../tests/support/scripts.ts";

test.each([
  ["YUVA444", [0, 255, 0, 3], "", [16, 240, 16, 3]],
  ["Y10", [1023], "", [940]],
  ["Y10", [1023], "max_luma=200", [200]],
  ["Y10", [1023], "max_luma=200.25, paramscale=true", [801]],
  ["YUV444PS", [2, -1, 1], "0, 1, -0.5, 0.5", [1, -0.5, 0.5]],
  ["YV24", [15, 0, 0], 'show="luma"', [81, 91, 240]],
  ["YV24", [235, 0, 0], 'show="luma"', [235, 0, 0]],
  ["YV24", [235, 0, 0], 'show="luma_grey"', [235, 128, 128]],
  ["YUV444P10", [941, 0, 0], 'show="luma"', [580, 216, 136]],
  ["YV24", [0, 128, 241], 'show="chroma"', [210, 16, 146]],
  ["YV24", [0, 241, 241], 'show="chroma_grey"', [106, 202, 222]],
  ["YV24", [0, 16, 240], 'show="chroma_grey"', [0, 128, 128]],
])("%s %j through Limiter(%s)", (type, colors, args, expected) => {
  expect(firstFrame(`Flat.Limiter(${args})`, flat(type, colors)).flat()).toEqual(expected);
});

test.each([
  ["luma", [210, 210, 99, 99, 210, 210, 99, 99, 16, 99, 146, 99]],
  ["luma_grey", [81, 99, 99, 99, 99, 145, 99, 99, 90, 128, 134, 128]],
])("%s marks a block that is both too dark and too light, and not its neighbour", (show, expected) => {
  const Mixed = clipOf("YV12", 4, 2, (x, y, plane) => (plane === 0 && x === y ? 255 * y : 99));
  expect(firstFrame(`Mixed.Limiter(show="${show}")`, { given: { Mixed } }).flat()).toEqual(expected);
});

test("every target gives the same bits", () => {
  expectSameOnEveryTarget(
    ["YV12", "YUY2", "YV24", "YUV420P10", "YUVA444P16", "YUV420PS"],
    ["luma", "luma_grey", "chroma", "chroma_grey"].map((show) => `Limiter(60, 190, 150, 200, "${show}", true)`),
  );
});

test.each([
  ["RGB32", "", /must be YUV/],
  ["YV12", "max_luma=256", /max_luma must be from 0 to 255/],
  ["YV411", 'show="luma"', /show needs YUV 4:4:4/],
  ["YV12", 'show="all"', /show must be one of/],
])("%s through Limiter(%s) is refused", (type, args, message) => {
  expect(() => evaluate(`BlankClip(pixel_type="${type}").Limiter(${args})`)).toThrow(message);
});

import { expect, test } from "vitest";
import { expectSameOnEveryTarget, flat } from "../../../../tests/support/colors.ts";
import { evaluate, firstFrame } from "../../../../tests/support/scripts.ts";

test.each([
  ["YV24", [0, 148, 148], "45, 50", [255]],
  ["YV24", [0, 148, 148], "46, 44, coring=true", [16]],
  ["YV24", [0, 148, 127], "350, 10", [255]],
  ["YV24", [0, 148, 127], "370, 350", [255]],
  ["YV24", [0, 148, 148], "370, 350", [0]],
  // The corner of the chroma square lies beyond 150%.
  ["YV24", [0, 0, 0], "", [0]],
  ["YUV444P10", [0, 512 + 4 * 119, 512], "minSat=99, maxSat=101, coring=true", [940]],
  ["YUV444PS", [0, 0, 0.25], "89, 91", [1]],
])("%s %j through MaskHS(%s)", (type, colors, args, expected) => {
  expect(firstFrame(`Flat.MaskHS(${args})`, flat(type, colors)).flat()).toEqual(expected);
});

test("the mask has the size of the chroma", () => {
  expect(evaluate('BlankClip(1, 16, 8, "YUV422P12").MaskHS').video).toMatchObject({
    width: 8,
    height: 8,
    format: { name: "Y12" },
  });
});

test("every target gives the same bits", () => {
  expectSameOnEveryTarget(["YV12", "YUV422P10", "YUV444PS"], ["MaskHS(20, 200, 90, 30)", "MaskHS(300, 45)"]);
});

test.each([
  ["Y8", "", /must be YUV/],
  ["YV12", "400", /startHue must be at least 0 and less than 360/],
  ["YV12", "minSat=80, maxSat=20", /minSat must be less than maxSat/],
])("%s through MaskHS(%s) is refused", (type, args, message) => {
  expect(() => evaluate(`BlankClip(pixel_type="${type}").MaskHS(${args})`)).toThrow(message);
});

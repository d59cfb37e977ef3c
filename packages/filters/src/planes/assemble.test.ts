import { PIXEL_FORMATS } from "@framefarm/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate, firstFrame, noiseClip } from "../../../../tests/support/scripts.ts";

/** Planes hold 1, 2, 3 and 4, in the order Y U V A or R G B A. */
const flat = (type) => `c = BlankClip(1, 8, 4, "${type}", colors=[1, 2, 3, 4])\n`;

test.each([
  ["YV12", "c.ExtractV()", "Y8 4x2", [3]],
  ["RGB24", "c.ExtractA()", "Y8 8x4", [255]],
  ["YUY2", "c.UToY8()", "Y8 4x4", [2]],
  ["RGB64", 'c.PlaneToY("r")', "Y16 8x4", [1]],
  ["YUVA420P10", "c.UToY()", "YUVA420P10 4x2", [2, 512, 512, 1023]],
  ["YUV444PS", "c.VToY()", "YUV444PS 8x4", [3, 0, 0]],
  ["YV12", "YToUV(c, c)", "YV12 16x8", [126, 1, 1]],
  ["Y10", "YToUV(c, c)", "YUV444P10 8x4", [504, 1, 1]],
  ["YUY2", "YToUV(c.VToY(), c.UToY(), c)", "YUY2 8x4", [1, 3, 2]],
  ["YUVA422", "YToUV(c.ExtractV(), c.ExtractU(), c, c)", "YUVA422 8x4", [1, 3, 2, 4]],
  ["RGB24", "c.ShowBlue()", "RGB32 8x4", [3, 3, 3, 255]],
  ["RGBAP12", "c.ShowAlpha()", "RGBP12 8x4", [4, 4, 4]],
  ["RGBAP12", 'c.ShowGreen("yuva420")', "YUVA420P12 8x4", [2, 2048, 2048, 4]],
  ["YV12", "c.ShowU()", "YV24 4x2", [2, 128, 128]],
  ["YV12", "MergeRGB(c, c, c)", "RGB32 8x4", [1, 1, 1, 0]],
  ["RGBAP16", "MergeARGB(c, c.ExtractB(), c, c.ExtractR())", "RGBAP16 8x4", [2, 1, 3, 4]],
  ["YV24", 'CombinePlanes(c, planes="RGB", pixel_type="RGBAP")', "RGBAP 8x4", [2, 3, 1, 255]],
  ["YV12", 'CombinePlanes(c, planes="u", source_planes="v")', "YV12 8x4", [1, 3, 3]],
  ["YV12", 'CombinePlanes(c.ExtractU(), c.ExtractV(), planes="YUV")', "YV24 4x2", [2, 3, 3]],
  ["YV12", 'CombinePlanes(c.ExtractU(), planes="V", sample_clip=c)', "YV12 8x4", [0, 128, 2]],
  ["RGB48", "c.AddAlphaPlane()", "RGB64 8x4", [2, 3, 1, 65_535]],
  ["YV12", "c.AddAlphaPlane(300)", "YUVA420 8x4", [1, 2, 3, 255]],
  ["YV16", "c.AddAlphaPlane(c.ExtractY())", "YUVA422 8x4", [1, 2, 3, 1]],
  ["RGB32", "c.RemoveAlphaPlane()", "RGB24 8x4", [2, 3, 1]],
  ["RGBAPS", "c.ResetMask(0.5)", "RGBAPS 8x4", [2, 3, 1, 0.5]],
  ["YUVA444P10", "c.ResetMask()", "YUVA444P10 8x4", [1, 2, 3, 1023]],
])("%s: %s is %s", (type, script, shape, levels) => {
  const { format, width, height } = evaluate(flat(type) + script).video;
  expect(`${format.name} ${width}x${height}`).toBe(shape);
  expect(firstFrame(flat(type) + script).map((plane) => [...new Set(plane)])).toEqual(levels.map((level) => [level]));
});

test.each([
  ["YV12", "c.ExtractR()", /clip has no R plane \(YV12 has Y, U, V\)/],
  ["YV12", "YToUV(c, c.Crop(0, 0, 4, 4))", /V plane of YV12 needs 8x4 samples \(got 4x4 from clipV\)/],
  ["Y8", "YToUV(c.Crop(0, 0, 3, 4), c.Crop(0, 0, 3, 4), c)", /clipY must be 1, 2 or 4 times/],
  ["Y8", "YToUV(c.Crop(0, 0, 8, 2), c.Crop(0, 0, 8, 2), c)", /no 8-bit pixel type has chroma at 1\/1/],
  ["RGB64", 'c.ShowRed("Y8")', /pixel_type must have 16 bits/],
  ["Y8", "MergeRGB(c, c.ConvertBits(16), c)", /clipG must have 8 bits/],
  ["Y8", 'MergeARGB(c, c, c, c, "RGB24")', /pixel_type must be RGB with alpha/],
  ["YV12", 'CombinePlanes(c, planes="RGB")', /planes must be among YUV for YV12/],
  ["YV12", 'CombinePlanes(c, c, planes="Y")', /a letter for each of the 2 clips/],
  ["YUY2", "c.AddAlphaPlane()", /clip must be RGB, or planar/],
  ["YV12", 'c.AddAlphaPlane("x")', /mask must be a number or a clip/],
  ["RGB24", "c.ResetMask()", /clip must have alpha/],
])("%s: %s is refused", (type, script, message) => expect(() => evaluate(flat(type) + script)).toThrow(message));

test("extracting every plane and combining them gives the clip back", () => {
  const formats = fc.constantFrom(...PIXEL_FORMATS.filter(({ packed }) => !packed));
  fc.assert(
    fc.property(formats, fc.nat(), ({ name, planes }, seed) => {
      const options = { given: { Noise: noiseClip(name, 12, 8, seed) } };
      const names = planes.map((plane) => plane.name);
      const parts = names.map((plane) => `Noise().Extract${plane}()`);
      const script = `CombinePlanes(${parts}, planes="${names.join("")}", sample_clip=Noise())`;
      expect(firstFrame(script, options)).toEqual(firstFrame("Noise()", options));
    }),
    { numRuns: 25 },
  );
});

test("extracted alpha is full range, and a shown channel loses the RGB matrix", () => {
  expect(evaluate(`${flat("YUVA420")}c.ExtractA()`).video.firstProps.get("_ColorRange")).toEqual([0n]);
  expect(evaluate(`${flat("RGBP")}c.ShowRed("YV12")`).video.firstProps.has("_Matrix")).toBe(false);
});

import { intProp, PIXEL_FORMATS } from "@framefarm/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../tests/support/vector-targets.ts";
import { convertVideo } from "./convert-video.ts";

// Primaries, as the colour bars of BT.601, BT.709 and BT.2020 have them. RGB planes are G, B and R.
test.each([
  ["RGB32", [255, 0, 0, 9], "YV12()", [81, 90, 240]],
  ["RGB32", [0, 0, 255, 9], 'YUVA422(matrix="Rec709")', [32, 240, 118, 9]],
  ["RGB24", [255, 0, 0], "YUY2()", [81, 90, 240]],
  ["RGBP10", [1023, 0, 0], 'YUV444(matrix="709:l")', [250, 409, 960]],
  ["RGBP10", [1023, 0, 0], 'YUV420(matrix="Rec2020")', [294, 387, 960]],
  ["RGBPS", [1, 0, 0], 'YUV444(matrix="709:f")', [0.2126, -0.1146, 0.5]],
  ["RGB24", [255, 0, 0], "Y8()", [76]],
  ["RGB24", [255, 0, 0], 'Y8("Rec601")', [81]],
  ["YUV420P10", [250, 409, 960], 'RGB32("Rec709")', [0, 0, 255, 255]],
  ["Y8", [235], "RGB64()", [65_535, 65_535, 65_535, 65_535]],
  ["Y10", [700], "YUVA420()", [700, 512, 512, 1023]],
])("%s %j through ConvertTo%s", (type, colors, call, expected) => {
  const planes = firstFrame(`BlankClip(1, 4, 4, "${type}", colors=[${colors}]).propClearAll().ConvertTo${call}`);
  expect(planes.map(([first]) => first)).toEqual(expected.map((value) => expect.closeTo(value, 3)));
});

test("RGB survives a trip through 16-bit YUV, whose properties tell the way back", () => {
  const matrices = fc.constantFrom("Rec601", "Rec709", "PC.2020", "240m:f", "fcc", "709:same");
  fc.assert(
    fc.property(matrices, fc.nat(), (matrix, seed) => {
      const given = { Noise: noiseClip("RGBP", 9, 3, seed) };
      const trip = `Noise.ConvertBits(16).ConvertToYUV444(matrix="${matrix}").ConvertToRGB24()`;
      expect(firstFrame(trip, { given })).toEqual(firstFrame("Noise", { given }));
    }),
    { numRuns: 20 },
  );
});

test.each([
  ['ConvertToYV12(matrix="709:f", ChromaOutPlacement="top_left")', [1, 0, 2]],
  ["ConvertToYV12().ConvertToYV24()", [6, 1, undefined]],
  ["ConvertToYV16().ConvertToRGB()", [0, 0, undefined]],
  ['ConvertToYV24(matrix="Average")', [undefined, 0, undefined]],
])("%s sets matrix, range and chroma location", (calls, expected) => {
  const { firstProps } = evaluate(`BlankClip().${calls}`).video;
  expect(["_Matrix", "_ColorRange", "_ChromaLocation"].map((key) => intProp(firstProps, key))).toEqual(expected);
});

// Linear interpolation of a ramp gives the position from which it was read.
test.each([
  ["left", 0, 0.5],
  ["mpeg1", 0.5, 0.5],
  ["top_left", 0, 0],
  ["bottom", 0.5, 1],
  ["dv", 0, 1],
])("U placed at %s lies at %f, %f", (placement, x0, y0) => {
  const given = { Ramp: clipOf("YUV444P16", 16, 16, (x, y) => 100 * x + 2000 * y) };
  const down = `Ramp.ConvertToYUV420(chromaresample="bilinear", ChromaOutPlacement="${placement}")`;
  expect(firstFrame(down, { given })[1][3 * 8 + 3]).toBe(100 * (6 + x0) + 2000 * (6 + y0));
  expect(firstFrame(`${down}.ConvertToYUV444(chromaresample="bilinear")`, { given })[1][7 * 16 + 7]).toBe(14_700);
});

test.each([
  ["YV12", "YV24"],
  ["YV12", "YUY2"],
  ["YUY2", "YV12"],
  ["YV16", "YV12"],
])("interlaced %s to %s keeps the fields' chroma apart", (from, to) => {
  const given = { Combed: clipOf(from, 8, 16, (_x, y) => (y % 2 ? 200 : 40)) };
  const expected = firstFrame("Combed", { given: { Combed: clipOf(to, 8, 16, (_x, y) => (y % 2 ? 200 : 40)) } });
  expect(firstFrame(`Combed.ConvertTo${to}(interlaced=true)`, { given })).toEqual(expected);
});

test("between YV12 and YUY2, a half is rounded down in a 3:1 mix of chroma, and up in an even one", () => {
  const given = { Planar: clipOf("YV12", 2, 8, (_x, y) => 2 * y), Packed: clipOf("YUY2", 2, 4, (_x, y) => y) };
  expect(firstFrame("Planar.ConvertToYUY2()", { given })[1]).toEqual([0, 0, 1, 2, 3, 4, 6, 6]);
  expect(firstFrame("Packed.ConvertToYV12(interlaced=true)", { given })[1]).toEqual([0, 2]);
  expect(firstFrame("Packed.ConvertToYV12()", { given })[1]).toEqual([1, 3]);
});

test("ConvertBackToYUY2 takes the left pixel's chroma", () => {
  const given = { Ramp: clipOf("YV24", 6, 1, (x) => 10 * x) };
  expect(firstFrame("Ramp.ConvertBackToYUY2()", { given })[1]).toEqual([0, 20, 40]);
});

test("convertVideo goes from any format to any other", () => {
  const formats = fc.constantFrom(...PIXEL_FORMATS);
  fc.assert(
    fc.property(formats, formats, fc.boolean(), (from, to, interlaced) => {
      const given = { Noise: noiseClip(from.name, 8, 8, 1) };
      const sizes = withScript(
        "Noise",
        ({ video, planes }) => planes(0, convertVideo(video, to, { interlaced })).map((plane) => plane.byteLength),
        { given },
      );
      expect(sizes).toEqual(to.planes.map((plane) => (64 * to.sampleBytes) >> (plane.subsampleX + plane.subsampleY)));
    }),
    { numRuns: 200 },
  );
});

test("every vector target gives the bits of scalar code", () => {
  const types = fc.constantFrom("YUVA444", "YUV444P10", "YUV444PS", "RGB32", "RGBP16", "RGBPS");
  fc.assert(
    fc.property(types, fc.integer({ min: 1, max: 70 }), fc.nat(), (type, width, seed) => {
      const given = { Noise: noiseClip(type, width + 1, 3, seed) };
      const script = `Noise.Crop(1, 0, 0, 0).ConvertTo${type[0] === "Y" ? "PlanarRGB" : "YUV444"}()`;
      expect(withScript(script, ({ planes }) => onEveryTarget(planes), { given })[0]).toHaveLength(3 * width);
    }),
    { numRuns: 30 },
  );
});

test.each([
  ['ConvertToYV12(matrix="Rec709:f")', /matrix must be Rec601/],
  ['ConvertToYV12(chromaresample="box")', /chromaresample must be one of "point"/],
  ['ConvertToYV16(ChromaOutPlacement="top")', /ChromaOutPlacement must be one of left, center/],
  ["ConvertBits(16).ConvertToYV12()", /clip must have 8 bits/],
  ["Crop(0, 0, -1, 0).ConvertToYUY2()", /width must be even/],
  ["Crop(0, 0, 0, -2).ConvertToYV12(interlaced=true)", /height must be a multiple of 4/],
  ['ConvertToYV24().propSet("_Matrix", 8).ConvertToRGB()', /_Matrix must be/],
  ["ConvertToYV12().ConvertBackToYUY2()", /must be 8-bit RGB, YV24 or YUY2/],
])("%s is refused", (calls, message) => expect(() => evaluate(`BlankClip().${calls}`)).toThrow(message));

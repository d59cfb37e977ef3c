import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../tests/support/vector-targets.ts";

const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const srgbLight = (code) => (code <= 10 ? code / 255 / 12.92 : ((code / 255 + 0.055) / 1.055) ** 2.4);

/** The middle of a halved checkerboard's first plane. */
function halvedBoard(type, dark, bright, args = "") {
  const Board = clipOf(type, 32, 32, (x, y, plane) =>
    type[0] === "Y" && plane > 0 ? 512 : (x + y) % 2 ? bright : dark,
  );
  return [...new Set(firstFrame(`Board.ResampleHQ(16, 16${args}).Crop(4, 4, 8, 8)`, { given: { Board } })[0])];
}

test("a black and white sRGB checkerboard halves to 188", () => expect(halvedBoard("RGB24", 0, 255)).toEqual([188]));

// The signal of half the peak light, by BT.709 and BT.2100.
test.each([
  ["709", 0.7054],
  ["PQ", 0.9265],
  ["HLG", 0.8716],
  ["linear", 0.5],
])("with the %s curve it halves to %f of the range", (transfer, signal) => {
  expect(halvedBoard("YUV420P10", 64, 940, `, transfer="${transfer}"`)).toEqual([Math.round(64 + 876 * signal)]);
});

test("a field of stars keeps its mean light within 1% when shrunk eight times", () => {
  const [noise] = firstFrame("Noise", { given: { Noise: noiseClip("Y16", 256, 256, 7) } });
  const given = { Sky: clipOf("RGB24", 256, 256, (x, y) => (noise[256 * y + x] < 1500 ? 255 : 20)) };
  const lightOf = (script) => mean(firstFrame(script, { given })[0].map(srgbLight));
  expect(Math.abs(lightOf("Sky.ResampleHQ(32, 32)") / lightOf("Sky") - 1)).toBeLessThan(0.01);
  expect(lightOf("Sky.Spline36Resize(32, 32)") / lightOf("Sky")).toBeLessThan(0.5);
});

test.each(["sRGB", "709", "240M", "2.2", "PQ", "HLG"])("16 bits survive the %s curve and its inverse", (transfer) => {
  const given = { Ramp: clipOf("Y16", 256, 256, (x, y) => 256 * y + x) };
  const [plane] = firstFrame(`Ramp.ResampleHQ(srcmatrix="PC.709", transfer="${transfer}")`, { given });
  expect(plane.filter((value, i) => value !== i)).toEqual([]);
});

test("a flat colour stays as it is, in any format and with any kernel", () => {
  const types = fc.constantFrom("YV12", "YUY2", "YV411", "YUVA444", "YUV422P10", "RGB32", "RGBP12");
  const kernels = fc.constantFrom('"Lanczos", karg1=2', '"SoftCubic"', '"Point"', '"Robidoux", kblur_x=1.5');
  fc.assert(
    fc.property(types, kernels, fc.nat(0xffffff), (type, kernel, color) => {
      const flat = (width) => `BlankClip(1, ${width}, 8, "${type}", color=${color})`;
      expect(firstFrame(`${flat(16)}.ResampleHQ(12, kernel=${kernel})`)).toEqual(firstFrame(flat(12)));
    }),
    { numRuns: 25 },
  );
});

test.each([
  ["RGB24", "color=$ff0000", 'dstcolorspace="YV12", dstmatrix="TV.709"', [63, 102, 240]],
  ["YV12", "color_yuv=$515af0", 'srcmatrix="TV.601", dstmatrix="TV.709", dither=false', [62, 102, 240]],
  ["Y8", "color_yuv=$eb8080", 'dstcolorspace="RGB32", dither=true', [255, 255, 255, 255]],
])("%s with %s through ResampleHQ(%s)", (type, color, args, expected) => {
  const planes = firstFrame(`BlankClip(1, 4, 4, "${type}", ${color}).ResampleHQ(${args})`);
  expect(planes.map(([first]) => first)).toEqual(expected);
});

test("every vector target gives the bits of scalar code", () => {
  const given = { Noise: noiseClip("YUV444PS", 38, 9, 1) };
  const script = 'Noise.Crop(1, 0, 0, 0).ResampleHQ(21, 5, transfer="PQ")';
  expect(withScript(script, ({ planes }) => onEveryTarget(planes), { given })[0]).toHaveLength(105);
});

test.each([
  ['kernel="box"', /kernel must be one of "Point"/],
  ['kernel="Spline36", karg1=2', /karg1 has no meaning for the Spline36 kernel/],
  ['srcmatrix="709"', /srcmatrix must be "TV." or "PC."/],
  ['33, dstcolorspace="YV12"', /width must be even/],
])("ResampleHQ(%s) is refused", (args, message) => {
  expect(() => evaluate(`BlankClip().ResampleHQ(${args})`)).toThrow(message);
});

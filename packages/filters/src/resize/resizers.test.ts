import fc from "fast-check";
import { expect, test } from "vitest";
import { ffmpeg, psnr } from "../../../../tests/support/ffmpeg.ts";
import { folderWith } from "../../../../tests/support/folders.ts";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../tests/support/vector-targets.ts";
import { resizers } from "./resizers.ts";

const anyResizer = fc.constantFrom(...resizers.map(({ name }) => name));
const side = (max) => fc.integer({ min: 1, max });

test("every vector target gives the bits of scalar code, at any size and alignment", () => {
  const types = fc.constantFrom("Y8", "Y10", "Y16", "Y32", "RGB24");
  fc.assert(
    fc.property(
      types,
      anyResizer,
      side(150),
      side(40),
      side(150),
      side(40),
      fc.nat(5),
      fc.nat(),
      (type, name, w, h, toW, toH, left, seed) => {
        const given = { Noise: noiseClip(type, w + left, h, seed) };
        const script = `Noise.Crop(${left}, 0, 0, 0).${name}(${toW}, ${toH}, src_left=${(seed % 7) / 2 - 1})`;
        expect(withScript(script, ({ planes }) => onEveryTarget(planes), { given })[0]).toHaveLength(toW * toH);
      },
    ),
    { numRuns: 300 },
  );
});

test("a flat picture stays flat", () => {
  fc.assert(
    fc.property(anyResizer, side(60), side(60), fc.nat(65_535), (name, w, h, level) => {
      const [plane] = firstFrame(
        `BlankClip(width=31, height=17, pixel_type="Y16", colors=[${level}]).${name}(${w}, ${h})`,
      );
      expect(new Set(plane)).toEqual(new Set([level]));
    }),
  );
});

// A ramp gives the position that each output was taken from.
test.each([
  ["BilinearResize(32, 2)", 0, (x) => (x + 0.5) / 2 - 0.5],
  ["Spline36Resize(32, 2, 2.5, 0, 8, 2)", 0, (x) => 2.5 + (x + 0.5) / 4 - 0.5],
  ["BicubicResize(32, 2, keep_center=false)", 0, (x) => x / 2],
  ["BilinearResize(32, 2)", 1, (x) => (x + 0.5) / 2 - 0.5],
  ['BilinearResize(32, 2, placement="left")', 1, (x) => (x + 0.25) / 2 - 0.25],
  ["PointResize(32, 2)", 0, (x) => Math.floor(x / 2)],
])("%s samples plane %i in the right places", (call, plane, position) => {
  const result = firstFrame(`Ramp.${call}`, { given: { Ramp: clipOf("YUV422PS", 16, 2, (x) => x) } })[plane];
  for (let x = 5; x < 11; x++) expect(result[x]).toBeCloseTo(position(x), 4);
});

test.each([
  ["Spline36Resize", "spline36"],
  ["Spline16Resize", "spline16"],
  ["LanczosResize", "lanczos"],
  ["BilinearResize", "bilinear"],
])("%s agrees with zimg away from the edges", (name, filter) => {
  const folder = folderWith();
  ffmpeg(folder, "-f lavfi -i mandelbrot=s=200x120 -frames:v 1 -vf format=yuv444p,lutyuv=y=val/2+64 a.y4m");
  for (const [w, h] of [
    [74, 52],
    [322, 190],
  ]) {
    const theirs = ffmpeg(
      folder,
      `-i a.y4m -vf zscale=${w}:${h}:filter=${filter},crop=iw-12:ih-12,format=yuv444p,extractplanes=y -f rawvideo -`,
    );
    const [ours] = firstFrame(`FFVideoSource("a.y4m").${name}(${w}, ${h}).Crop(6, 6, -6, -6)`, { folder });
    expect(psnr(ours, theirs)).toBeGreaterThan(54);
  }
});

test.each([
  ["BilinearResize(31, 16)", /BilinearResize: width must be even for YV12 \(got 31\)/],
  ["BilinearResize(0, 16)", /target_width must be at least 1/],
  ["BilinearResize(16, 16, 700, 0, -4, 0)", /source area must not be empty/],
  ["BilinearResize(40000, 16)", /32768 pixels a side/],
  ['BilinearResize(16, 16, placement="middle")', /placement must be one of "auto"/],
])("%s is refused", (call, message) => {
  expect(() => evaluate(`BlankClip(pixel_type="YV12").${call}`)).toThrow(message);
});

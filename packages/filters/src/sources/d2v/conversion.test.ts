import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, noiseClip, withScript } from "../../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../../tests/support/vector-targets.ts";
import { to422, to444, toRgb } from "./conversion.ts";

const planesOf = (video) => withScript("0", ({ planes }) => planes(0, video));
const STEPS = [0, 100, 80, 20];

test.each([
  [false, [0, 25, 75, 95, 85, 65, 35, 20]],
  [true, [0, 100, 30, 90, 70, 50, 80, 20]],
])("4:2:0 chroma is interpolated at MPEG-2's places (interlaced: %s)", (interlaced, expected) => {
  const { video } = clipOf("YV12", 2, 8, (_x, y) => STEPS[y % 4]);
  expect([...planesOf(to422(video, () => interlaced))[1]]).toEqual(expected);
});

test("4:2:2 chroma lies on the even columns", () => {
  const { video } = clipOf("YV16", 8, 1, (x) => STEPS[x % 4]);
  expect([...planesOf(to444(video))[2]]).toEqual([0, 50, 100, 90, 80, 50, 20, 20]);
});

test("flat chroma stays flat at any size", () => {
  const half = fc.integer({ min: 1, max: 9 });
  const property = fc.property(half, half, fc.boolean(), (width, height, interlaced) => {
    const { video } = clipOf("YV12", 2 * width, 2 * height, () => 77);
    expect([...planesOf(to444(to422(video, () => interlaced)))[1]]).toEqual(Array(4 * width * height).fill(77));
  });
  fc.assert(property, { numRuns: 40 });
});

test.each([
  [5, true, 0.299, 0.114],
  [1, true, 0.2126, 0.0722],
  [6, false, 0.299, 0.114],
])("RGB follows matrix %i (full range: %s) on every target", (matrix, expands, kr, kb) => {
  const given = { Noise: noiseClip("YV24", 75, 5, matrix) };
  const video = withScript("Noise.Crop(3, 1, -1, -1)", ({ video }) => video, { given });
  const [luma, u, v] = planesOf(video);
  const rgb = onEveryTarget(() => planesOf(toRgb(video, () => matrix, expands)));
  for (const [i, sample] of luma.entries()) {
    const [y, gain] = expands ? [((sample - 16) * 255) / 219, 255 / 224] : [sample, 1];
    const [b, r] = [y + 2 * (1 - kb) * gain * (u[i] - 128), y + 2 * (1 - kr) * gain * (v[i] - 128)];
    for (const [plane, exact] of [(y - kr * r - kb * b) / (1 - kr - kb), b, r].entries()) {
      expect(Math.abs(rgb[plane][i] - Math.max(0, Math.min(exact, 255)))).toBeLessThan(0.53);
    }
  }
});

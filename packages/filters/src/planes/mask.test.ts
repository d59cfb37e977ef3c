import { expect, test } from "vitest";
import { evaluate, firstFrame, noiseClip, withScript } from "../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../tests/support/vector-targets.ts";

const TYPES = [
  ["RGB32", 255],
  ["RGBAP10", 1023],
  ["RGB64", 65_535],
  ["RGBAPS", 1],
];
const CROPS = "a = A().Crop(3, 1, 67, 5)\nb = B().Crop(1, 0, 67, 5)\n";

function run(type, script) {
  const options = { given: { A: noiseClip(type, 71, 6, 1), B: noiseClip(type, 71, 6, 2) } };
  return {
    a: firstFrame(`${CROPS}a`, options),
    b: firstFrame(`${CROPS}b`, options),
    result: onEveryTarget(() => withScript(CROPS + script, ({ planes }) => planes(0), options)).map((p) => [...p]),
  };
}

test.each(TYPES)("Mask on %s gives BT.601 luma", (type, peak) => {
  const { a, b, result } = run(type, "Mask(a, b)");
  const errors = result[3].map((alpha, i) => Math.abs(alpha - (0.587 * b[0][i] + 0.114 * b[1][i] + 0.299 * b[2][i])));
  expect(Math.max(...errors)).toBeLessThan(peak === 1 ? 1e-6 : 0.5 + peak / 2 ** 15);
  expect(result.slice(0, 3)).toEqual(a.slice(0, 3));
});

test("a white mask is opaque", () => {
  expect(firstFrame('c = BlankClip(1, 1, 1, "RGB64", color=$ffffff)\nMask(c, c)')[3]).toEqual([65_535]);
});

test.each(TYPES)("ColorKeyMask on %s clears a box of colours", (type, peak) => {
  const { a, result } = run(type, "a.ColorKeyMask($a08060, 60, 80, 100)");
  const scaled = (level) => (peak === 1 ? level / 255 : Math.floor((level * peak) / 255));
  const near = (sample, key, tolerance) => Math.abs(sample - scaled(key)) <= scaled(tolerance);
  const keyed = (i) => near(a[0][i], 0x80, 80) && near(a[1][i], 0x60, 60) && near(a[2][i], 0xa0, 100);
  expect(result).toEqual([...a.slice(0, 3), a[3].map((alpha, i) => (keyed(i) ? 0 : alpha))]);
  expect(result[3]).not.toEqual(a[3]);
});

test.each([
  ['Mask(BlankClip(), BlankClip(pixel_type="RGB64"))', /mask_clip must be 640x480 RGB32/],
  ['BlankClip(pixel_type="YUVA420").ColorKeyMask(0)', /clip must be RGB32, RGB64 or planar RGB with alpha/],
  ["BlankClip().ColorKeyMask(0, 256)", /tolB must be from 0 to 255/],
])("%s is refused", (script, message) => expect(() => evaluate(script)).toThrow(message));

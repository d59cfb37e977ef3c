import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../tests/support/scripts.ts";

test("AddBorders surrounds each plane, and Letterbox covers the same area", () => {
  const types = fc.constantFrom(
    ["Y8", "color_yuv", [0x20]],
    ["YUVA420P10", "color_yuv", [0x80, 0xc0, 0x100, 0x40]],
    ["RGB48", "color", [0x3030, 0x4040, 0x2020]],
  );
  const even = fc.nat(20).map((half) => 2 * half);
  fc.assert(
    fc.property(types, even, even, even, even, ([type, key, levels], left, top, right, bottom) => {
      const Noise = noiseClip(type, 6, 4, left);
      const [width, height] = [left + 6 + right, top + 4 + bottom];
      const inner = firstFrame("Noise", { given: { Noise } });
      const expected = Noise.video.format.planes.map(({ subsampleX: shift }, plane) =>
        Array.from({ length: (width * height) >> (2 * shift) }, (_, i) => {
          const [x, y] = [(i % (width >> shift)) - (left >> shift), Math.floor(i / (width >> shift)) - (top >> shift)];
          return x >= 0 && x < 6 >> shift && y >= 0 && y < 4 >> shift
            ? inner[plane][y * (6 >> shift) + x]
            : levels[plane];
        }),
      );
      const added = `Noise.AddBorders(${left}, ${top}, ${right}, ${bottom}`;
      expect(firstFrame(`${added}, ${key}=$10203040)`, { given: { Noise } })).toEqual(expected);
      const boxed = `${added}).Letterbox(${top}, ${bottom}, ${left}, ${right}, ${key}=$10203040)`;
      expect(firstFrame(boxed, { given: { Noise } })).toEqual(expected);
    }),
    { numRuns: 15 },
  );
});

test("borders are limited-range black by default, and negative ones are none", () => {
  const given = { Dot: clipOf("YV24", 1, 1, () => 7) };
  expect(firstFrame("Dot.AddBorders(1, -3, 0, 0)", { given })).toEqual([
    [16, 7],
    [128, 7],
    [128, 7],
  ]);
});

// With p=10 and b=e, the weight at distance d is exp(-d²).
const weight = (distance) => Math.exp(-(distance ** 2)) / (1 + 2 * Math.exp(-1) + 2 * Math.exp(-4));
const [far, near] = [weight(2), weight(1) + weight(2)];

test.each([
  [2, [0, far, near, 1 - near, 1 - far, 1, 1]],
  [1, [0, 0, near, 1 - near, 1, 1, 1]],
  [-2, [0, far, near, 1, 1, 1, 1]],
])("r=%i blurs that far from the edge, and twice in a corner", (r, profile) => {
  const given = { White: clipOf("Y32", 4, 4, () => 1) };
  const check = ({ planes }) => {
    const [samples] = planes();
    for (const [i, value] of profile.entries()) {
      expect(samples[6 * 7 + i]).toBeCloseTo(value, 5);
      expect(samples[i * 7]).toBe(0);
      expect(samples[i * 7 + 6]).toBeCloseTo(value, 5);
    }
    expect(samples[2 * 7 + 2]).toBeCloseTo(near ** 2, 5);
  };
  withScript(`White.AddBorders(3, 3, 0, 0, color_yuv=0, r=${r})`, check, { given });
});

test.each([
  ["AddBorders(0, 1, 0, 0)", /top must be even for YV12 \(got 1\)/],
  ["AddBorders(2, 0, 0, 0, 1, 1)", /color and color_yuv exclude each other/],
  ['AddBorders(2, 0, 0, 0, resample="soft")', /resample must be one of "point"/],
  ["AddBorders(40000, 0, 0, 0)", /a frame may have 32768 pixels a side/],
  ["Letterbox(4, 4)", /top \+ bottom must be less than 8/],
  ["Letterbox(0, 0, 1)", /x1 must be even/],
  ["CropBottom(8)", /count must be from 0 to 7/],
])("%s is refused", (call, message) => {
  expect(() => evaluate(`BlankClip(width=8, height=8, pixel_type="YV12").${call}`)).toThrow(message);
});

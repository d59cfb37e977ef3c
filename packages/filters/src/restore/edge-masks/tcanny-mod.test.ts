import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip } from "../../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../../tests/support/vector-targets.ts";

function blurred(samples, width, sigma, inset) {
  const radius = Math.max(1, Math.round(3 * sigma));
  const offsets = Array.from({ length: 2 * radius + 1 }, (_, i) => i - radius);
  const weight = (k) => Math.exp(-(k * k) / (2 * sigma * sigma));
  const total = offsets.reduce((sum, k) => sum + weight(k), 0);
  const mirror = (i, size) =>
    size === 1 ? 0 : i < 0 ? mirror(inset - 1 - i, size) : i >= size ? mirror(2 * size - 1 - inset - i, size) : i;
  const pass = (from, index) =>
    from.map(
      (_, i) =>
        offsets.reduce((sum, k) => sum + weight(k) * from[index(i % width, Math.floor(i / width), k)], 0) / total,
    );
  const down = pass(samples, (x, y, k) => mirror(y + k, samples.length / width) * width + x);
  return pass(down, (x, y, k) => y * width + mirror(x + k, width));
}

const sizes = [fc.integer({ min: 1, max: 70 }), fc.integer({ min: 1, max: 9 })];
const VIEW = "Noise.Crop(1, 0, 0, 0).FlipVertical()";

test("GBlur and GBlur2 are Gaussians with mirrored borders", () => {
  const settings = [fc.constantFrom("Y8", "Y16", "Y32"), fc.constantFrom(0.3, 1.5, 4), fc.constantFrom(0, 1)];
  fc.assert(
    fc.property(...sizes, ...settings, fc.nat(), (width, height, type, sigma, inset, seed) => {
      const options = { given: { Noise: noiseClip(type, width + 1, height, seed) } };
      const [actual] = onEveryTarget(() => firstFrame(`${VIEW}.GBlur${inset ? 2 : ""}(${sigma})`, options));
      const expected = blurred(firstFrame(VIEW, options)[0], width, sigma, inset);
      const error = Math.max(...expected.map((value, i) => Math.abs(value - actual[i])));
      expect(error).toBeLessThan(type === "Y32" ? 1e-5 : 0.53);
    }),
    { numRuns: 30 },
  );
});

/** Magnitudes, directions and edges of an unblurred plane, by Sobel's operator. */
function canny(samples, width, low, high) {
  const height = samples.length / width;
  const at = (x, y) => samples[Math.max(0, Math.min(y, height - 1)) * width + Math.max(0, Math.min(x, width - 1))];
  const cells = samples.map((_, i) => {
    const [x, y] = [i % width, Math.floor(i / width)];
    const sum = (difference) => difference(-1) + 2 * difference(0) + difference(1);
    const [right, up] = [
      sum((k) => at(x + 1, y + k) - at(x - 1, y + k)),
      sum((k) => at(x + k, y - 1) - at(x + k, y + 1)),
    ];
    const sector = right === 0 ? 2 : (Math.round(Math.atan(up / right) / (Math.PI / 4)) + 4) % 4;
    return {
      length: Math.sqrt(right ** 2 + up ** 2),
      sector,
      inner: x > 0 && y > 0 && x < width - 1 && y < height - 1,
    };
  });
  const steps = [1, 1 - width, width, 1 + width];
  const ridges = cells.map(
    ({ length, sector, inner }, i) =>
      inner && length >= Math.max(low, cells[i + steps[sector]].length, cells[i - steps[sector]].length),
  );
  const edges = new Set(cells.flatMap(({ length }, i) => (ridges[i] && length >= high ? [i] : [])));
  for (const i of edges)
    for (const next of steps.flatMap((step) => [i + step, i - step])) if (ridges[next]) edges.add(next);
  return cells.map(({ length, sector }, i) => {
    const direction = [31, 63, 127, 255][sector];
    return [255 * edges.has(i), Math.min(255, Math.round(length / 4)), direction * edges.has(i), direction];
  });
}

test("modes 0 to 3 follow Canny's definition", () => {
  fc.assert(
    fc.property(...sizes, fc.integer({ min: 0, max: 3 }), fc.nat(), (width, height, mode, seed) => {
      const options = { given: { Noise: noiseClip("Y8", width + 1, height, seed) } };
      const call = `${VIEW}.TCannyMod(${mode}, 0, 600, 200, sobel=true, gmmax=1020)`;
      const expected = canny(firstFrame(VIEW, options)[0], width, 200, 600).map((cell) => cell[mode]);
      expect(onEveryTarget(() => firstFrame(call, options))).toEqual([expected]);
    }),
    { numRuns: 50 },
  );
});

test.each([
  ["EMask(sigma=0, gmmax=51)", 12.5, 25],
  ['EMask("standard", 1, 0)', 0, 7],
  ['EMask("1 2 3", sigma=0, scale=2, strict=true)', 0, 60],
  ["DirMap(sigma=0)", 0, 31],
])("%s of a slope has %d at the corner and %i inside", (call, corner, inside) => {
  const given = { Slope: clipOf("Y32", 5, 5, (x, y) => (20 + 2 * x - 1.5 * y) / 255) };
  const [plane] = firstFrame(`Slope.${call}`, { given });
  const unit = call.startsWith("Dir") ? 1 : 255;
  expect(plane[12] * unit).toBeCloseTo(inside, 3);
  expect(plane[0] * unit).toBeCloseTo(corner, 3);
});

test.each([
  [0, 700],
  [1, 0],
  [2, 700],
  [3, 512],
  [4, 0],
])("chroma=%i gives %i", (chroma, level) => {
  const given = { Flat: clipOf("YUV420P10", 4, 4, () => 700) };
  expect(firstFrame(`Flat.TCannyMod(chroma=${chroma})`, { given })[1]).toEqual([level, level, level, level]);
});

test.each([
  ["TCannyMod(t_h=1, t_l=2)", /t_h must be at least t_l/],
  ['TCannyMod(operator="1 2")', /operator must be/],
  ["ConvertToYUY2().GBlur()", /must be planar/],
])("%s is refused", (call, message) => {
  expect(() => evaluate(`BlankClip(pixel_type="YV12").${call}`)).toThrow(message);
});

import { intProp } from "@framefarm/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../../tests/support/vector-targets.ts";

const rowsOf = (plane, width) =>
  Array.from({ length: plane.length / width }, (_, y) => [...plane.slice(y * width, (y + 1) * width)]);
const at = (row, x) => row[Math.max(0, Math.min(x, row.length - 1))];

/** The rows between those of a field. Its mismatches are written over `shared`, which is left holding the costs. */
function gapsOf(field, strength, bits, shared = []) {
  const most = bits === 8 ? 255 : 65535;
  const whole = (value) => (bits === 32 ? value : value < 0 ? most : Math.min(Math.floor(value), most));
  const half = (row, x, side) => whole((4 * at(row, x + side) + 5 * row[x] - at(row, x - side)) / 8);
  const ends = (gap, x) => {
    const [above, below] = field.slice(gap);
    const slant = (by) => [at(above, x + by), at(below, x - by)];
    const halves = [1, -1].map((side) => [half(above, x, side), half(below, x, -side)]);
    return [slant(0), ...halves, ...[1, -1, 2, -2, 3, -3].map(slant)];
  };
  field.slice(1).forEach((row, gap) => {
    shared[gap] = Object.assign(
      shared[gap] ?? [],
      row.map((_, x) => ends(gap, x).map(([a, b]) => Math.abs(a - b))),
    );
  });
  const none = [Array(9).fill(0)];
  shared.forEach((here, gap) => {
    const terms = [shared[gap - 1] ?? none, here, shared[gap + 1] ?? none];
    const window = (x, k) => [-3, -2, -1, 0, 1, 2, 3].flatMap((i) => terms.map((row) => at(row, x + i)[k]));
    shared[gap] = here.map((all, x) => all.map((_, k) => whole(window(x, k).reduce((a, b) => a + b) / 16)));
  });
  return field.slice(1).map((row, gap) => {
    return shared[gap].slice(0, row.length).map((all, x) => {
      const least = Math.min(...all);
      const limit = ((strength * 21) / 16) * (bits === 32 ? 1 / 256 : 2 ** (bits - 8));
      const [a, b] = ends(gap, x)[least > limit ? 0 : all.indexOf(least)];
      return bits === 32 ? (a + b) / 2 : Math.min(Math.ceil((a + b) / 2), 2 ** bits - 1);
    });
  });
}

test("each gap is filled along the cheapest direction, and the outer row is repeated", () => {
  const sizes = [fc.integer({ min: 1, max: 140 }), fc.integer({ min: 1, max: 4 })];
  const settings = [fc.constantFrom(8, 10, 16, 32), fc.integer({ min: 40, max: 128 }), fc.boolean(), fc.boolean()];
  fc.assert(
    fc.property(...sizes, ...settings, fc.nat(), (width, pairs, bits, aa, top, dh, seed) => {
      const given = { Noise: noiseClip(`Y${bits}`, width + 1, 2 * pairs, seed) };
      const view = "Noise.Crop(1, 0, 0, 0)";
      const field = rowsOf(firstFrame(view, { given })[0], width).filter((_, y) => dh || y % 2 === (top ? 0 : 1));
      const gaps = gapsOf(field, aa, bits);
      const expected = field.flatMap((row, y) => (top ? [row, gaps[y] ?? row] : [gaps[y - 1] ?? row, row])).flat();
      const script = `${view}.SangNom2(order=${top ? 1 : 2}, aa=${aa}, dh=${dh})`;
      const [actual] = withScript(script, ({ planes }) => onEveryTarget(planes), { given });
      expect(actual).toHaveLength(expected.length);
      expect(Math.max(...expected.map((value, i) => Math.abs(value - actual[i])))).toBeLessThan(1e-6);
    }),
    { numRuns: 30 },
  );
});

test("subsampled chroma takes the costs that the plane before left around it", () => {
  const formats = fc.constantFrom(["YV12", 8, 2], ["YV16", 8, 2], ["YV411", 8, 4], ["YUV420P16", 16, 2]);
  const sizes = [fc.integer({ min: 1, max: 40 }), fc.integer({ min: 1, max: 4 })];
  fc.assert(
    fc.property(formats, ...sizes, fc.nat(), ([format, bits, step], columns, rows, seed) => {
      const given = { Noise: noiseClip(format, 4 * columns, 4 * rows, seed) };
      const shared = [];
      const expected = firstFrame("Noise", { given }).map((plane, i) => {
        const field = rowsOf(plane, (4 * columns) / (i ? step : 1)).filter((_, y) => y % 2 === 0);
        const gaps = gapsOf(field, 128, bits, shared);
        return field.flatMap((row, y) => [row, gaps[y] ?? row]).flat();
      });
      const actual = withScript("Noise.SangNom2(aa=128, aac=128)", ({ planes }) => onEveryTarget(planes), { given });
      expect(actual.map((plane) => [...plane])).toEqual(expected);
    }),
    { numRuns: 20 },
  );
});

test("a diagonal edge is rebuilt exactly", () => {
  const given = { Edge: clipOf("Y8", 32, 12, (x, y) => (x > y + 8 ? 200 : 100)) };
  const inner = (script) => firstFrame(`${script}.Crop(0, 0, 0, -1)`, { given });
  expect(inner("Edge.SangNom2()")).toEqual(inner("Edge"));
});

const given = { Noise: noiseClip("YUVA420", 24, 12, 5) };
const planesOf = (script) => firstFrame(script, { given });

test.each([
  ["Noise.SangNom(0, 90)", "Noise.SangNom2(2, 90)"],
  ["Noise.SangNom()", "Noise.SangNom2()"],
  ["Noise.AssumeTFF().SangNom(2)", "Noise.SangNom2(1)"],
  ["Noise.AssumeBFF().SangNom2(0)", "Noise.SangNom2(2)"],
  ["Noise.SangNom2(aac=99, luma=false).ExtractV()", "Noise.ExtractV().SangNom2(aa=99)"],
  ["Noise.SangNom2(aa=99).ExtractA()", "Noise.ExtractA().SangNom2(aa=99)"],
  ["Noise.SangNom2(luma=false).ExtractY()", "Noise.ExtractY()"],
  ["Noise.SangNom2(chroma=false).ExtractU()", "Noise.ExtractU()"],
  ["Noise.SangNom2(dh=true, luma=false, chroma=false)", "Noise.SangNom2(dh=true)"],
])("%s is %s", (script, same) => {
  expect(planesOf(script)).toEqual(planesOf(same));
});

test("the result is progressive, and twice the rows keep the picture's shape", () => {
  const tagged = 'Noise.propSet("_FieldBased", 2).propSet("_SARNum", 4).propSet("_SARDen", 3)';
  const props = evaluate(`${tagged}.SangNom2(dh=true)`, { given }).video.firstProps;
  expect(["_FieldBased", "_SARNum", "_SARDen"].map((key) => intProp(props, key))).toEqual([0, 8, 3]);
});

test.each([
  ['BlankClip(pixel_type="RGBP").SangNom2()', /clip must be planar YUV or Y/],
  ['BlankClip(pixel_type="YUY2").SangNom()', /clip must be planar YUV or Y/],
  ["Noise.Crop(0, 2, 0, 0).SangNom2()", /height must be a multiple of 4/],
  ["Noise.SangNom2(aac=129)", /aac must be from 0 to 128/],
])("%s is refused", (script, message) => {
  expect(() => evaluate(script, { given })).toThrow(message);
});

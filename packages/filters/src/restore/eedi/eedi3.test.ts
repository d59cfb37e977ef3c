import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../../tests/support/vector-targets.ts";

const lumaOf = (script, given, n = 0) =>
  withScript(script, ({ planes }) => onEveryTarget(() => planes(n))[0], { given });
const mirrored = (i, size) => (i < 0 ? -i : i >= size ? 2 * (size - 1) - i : i);
/** An edge that moves three columns a row. */
const slope = (x, y) => (x + 3 * y < 70 ? 40 : 200);

/** The manual's recurrence for cost3=false, with weights that make every sum exact. */
function cheapestRow(sample, width, y, { nrad, mdis, gamma }) {
  const mean = (x, u) => (sample(x + u, y - 1) + sample(x - u, y + 1) + 1) >> 1;
  let paths = [{ u: 0, total: 0, row: [] }];
  for (let x = 0; x < width; x++) {
    const reach = Math.min(x, width - 1 - x, mdis);
    paths = Array.from({ length: 2 * reach + 1 }, (_, i) => {
      const u = i - reach;
      let cost = Math.abs(u) + Math.abs(sample(x, y - 1) - mean(x, u)) + Math.abs(sample(x, y + 1) - mean(x, u));
      for (let k = -nrad; k <= nrad; k++)
        for (const dy of [-3, -1, 1]) cost += 2 * Math.abs(sample(x + u + k, y + dy) - sample(x - u + k, y + dy + 2));
      const [best] = paths
        .filter((path) => Math.abs(path.u - u) <= 1)
        .map((path) => ({ ...path, total: path.total + gamma * Math.abs(path.u - u) }))
        .sort((a, b) => a.total - b.total);
      return { u, total: best.total + cost / 4, row: [...best.row, mean(x, u)] };
    });
  }
  return paths[0].row;
}

test("each missing row follows the cheapest path", () => {
  const numbers = [fc.integer({ min: 5, max: 110 }), fc.nat(3), fc.integer({ min: 1, max: 6 }), fc.nat(30), fc.nat(1)];
  fc.assert(
    fc.property(...numbers, fc.nat(), (width, nrad, mdis, gamma, field, seed) => {
      const given = { Noise: noiseClip("Y8", width + 1, 6, seed) };
      const [source] = firstFrame("Noise.Crop(1, 0, 0, 0)", { given });
      const sample = (x, y) => source[mirrored(y, 6) * width + mirrored(x, width)];
      const expected = [0, 1, 2, 3, 4, 5].flatMap((y) =>
        y % 2 === field
          ? cheapestRow(sample, width, y, { nrad, mdis, gamma })
          : source.slice(y * width, (y + 1) * width),
      );
      const settings = `alpha=0.5, beta=0.25, gamma=${gamma}, nrad=${nrad}, mdis=${mdis}, ucubic=false, cost3=false`;
      expect([...lumaOf(`Noise.Crop(1, 0, 0, 0).eedi3(${field}, ${settings}, vcheck=0)`, given)]).toEqual(expected);
    }),
    { numRuns: 12 },
  );
});

test.each([
  ["Y8", 1, "hp=false"],
  ["Y8", 1, "hp=true"],
  ["Y16", 256, "cost3=false"],
  ["Y32", 1 / 256, "hp=false"],
])("a shallow edge in %s is rebuilt exactly (×%d, %s)", (type, scale, options) => {
  const given = { Edge: clipOf(type, 90, 16, (x, y) => slope(x, y) * scale) };
  const row = lumaOf(`Edge.eedi3(1, vcheck=0, gamma=2, ${options})`, given).slice(7 * 90, 8 * 90);
  expect([...row]).toEqual(Array.from({ length: 90 }, (_, x) => slope(x, 7) * scale));
});

test("every target agrees with masks, checks and tiny sizes", () => {
  const sizes = [fc.integer({ min: 1, max: 130 }), fc.integer({ min: 1, max: 20 })];
  const types = fc.constantFrom("Y8", "Y10", "Y32");
  fc.assert(
    fc.property(types, ...sizes, fc.boolean(), fc.nat(3), fc.nat(), (type, width, height, hp, vcheck, seed) => {
      const Dots = clipOf(type, width, height, (x, y) => Number((x + 7 * y) % 53 === seed % 53));
      const given = { Noise: noiseClip(type, width, height, seed), Dots };
      const luma = lumaOf(`Noise.eedi3(1, true, mdis=4, hp=${hp}, vcheck=${vcheck}, mclip=Dots)`, given);
      const kept = luma.filter((_, i) => Math.floor(i / width) % 2 === 0);
      expect([...kept]).toEqual(firstFrame("Noise", { given })[0]);
    }),
    { numRuns: 20 },
  );
});

test("outside mclip, rows are interpolated vertically, and vcheck then takes sclip", () => {
  const [Edge, Black, Grey] = [slope, () => 0, () => 99].map((sample) => clipOf("Y8", 90, 16, sample));
  const row = (options) => [...lumaOf(`Edge.eedi3(1, ${options})`, { Edge, Black, Grey }).slice(7 * 90, 8 * 90)];
  const vertical = Array.from({ length: 90 }, (_, x) => (slope(x, 6) + slope(x, 8)) / 2);
  expect(row("mclip=Black, ucubic=false, vcheck=0")).toEqual(vertical);
  expect(row("mclip=Black, sclip=Grey")).toEqual(Array(90).fill(99));
  expect(row("mclip=Grey")).toEqual(row("vcheck=2"));
});

test("field=3 gives each field a frame, top first, of half the duration", () => {
  const given = { Combed: clipOf("Y8", 4, 8, (_x, y) => (y % 2 ? 10 : 90)) };
  const script = 'Combed.propSet("_DurationNum", 1).propSet("_DurationDen", 25).propSet("_FieldBased", 2).eedi3(3)';
  expect([0, 1].map((n) => [...new Set(lumaOf(script, given, n))])).toEqual([[90], [10]]);
  const { frames, fps, firstProps } = evaluate(script, { given }).video;
  expect([frames, fps.num, firstProps.get("_DurationDen"), firstProps.get("_FieldBased")]).toEqual([
    2,
    50,
    [50n],
    [0n],
  ]);
});

test("eedi3_rpow2 is eedi3 in both directions, and then the resizer", () => {
  const given = { Noise: noiseClip("Y8", 13, 9, 5) };
  const across = "TurnRight().eedi3(1, true).TurnLeft()";
  const steps = `Noise.eedi3(1, true).${across}.eedi3(0, true).${across}.LanczosResize(40, 30, -1.5, -0.5, 52, 36, 2)`;
  const call = 'Noise.eedi3_rpow2(4, cshift="LanczosResize", fwidth=40, fheight=30, ep0=2)';
  expect(firstFrame(call, { given })).toEqual(firstFrame(steps, { given }));
});

test.each([
  ["eedi3(2, dh=true)", /field must be -1, 0 or 1 when dh=true/],
  ["eedi3(alpha=0.8)", /alpha and beta must add up to at most 1/],
  ["eedi3(vthresh1=0)", /vthresh1 must be above 0/],
  ["eedi3(dh=true, sclip=last)", /sclip must be 8x16 YV12/],
  ["eedi3(mclip=ConvertToY())", /mclip must be 8x8 YV12/],
  ["Crop(0, 0, 0, 6).eedi3()", /height must be a multiple of 4/],
  ["eedi3_rpow2(6)", /rfactor must be a power of 2/],
])("%s is refused", (call, message) => {
  expect(() => evaluate(`BlankClip(width=8, height=8, pixel_type="YV12")\n${call}`)).toThrow(message);
});

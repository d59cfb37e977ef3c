import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../../tests/support/vector-targets.ts";

const { abs, min, max } = Math;
const clip = (v, ...ends) => max(min(...ends), min(v, max(...ends)));
const sorted = (values) => values.toSorted((a, b) => a - b);
const sum = (values) => values.reduce((a, b) => a + b);
const cheapest = (options, cost) => options.reduce((best, option) => (cost(option) < cost(best) ? option : best));
const modesUpTo = (last) => Array.from({ length: last }, (_, i) => i + 1);

// A square is nine samples, row after row. Lines are listed in the order of preference.
const pick = (square, ...pairs) => pairs.map((pair) => [...pair].map((i) => square[i]));
const lines = (square) => pick(square, "35", "17", "26", "08");
const ring = (square) => pick(square, "01", "12", "25", "58", "87", "76", "63", "30");
const width = (line) => max(...line) - min(...line);
const farther = (v) => (line) => max(...line.map((end) => abs(end - v)));
const WEIGHTS = { 5: [1, 0], 6: [2, 1], 7: [1, 1], 8: [1, 2], 9: [0, 1] };
const costOf = (mode, v, peak) =>
  mode === 18
    ? farther(v)
    : (line) => min(peak, WEIGHTS[mode][0] * abs(v - clip(v, ...line)) + WEIGHTS[mode][1] * width(line));

function pairRange(mode, square) {
  const pairs = [...(mode === 26 ? [] : lines(square)), ...(mode === 17 ? [] : ring(square))];
  return [max(...pairs.map((pair) => min(...pair))), min(...pairs.map((pair) => max(...pair)))];
}

function grain(mode, square, peak) {
  const c = square[4];
  const ranks = sorted(square.toSpliced(4, 1));
  const weighted = (weights) => sum(weights.map((weight, i) => weight * square[i])) / sum(weights);
  if (mode <= 4) return clip(c, ranks[mode - 1], ranks[8 - mode]);
  if (mode <= 9 || mode === 18) return clip(c, ...cheapest(lines(square), costOf(mode, c, peak)));
  if (mode === 10) return cheapest(pick(square, "78612053")[0], (v) => abs(v - c));
  if (mode <= 12) return weighted([1, 2, 1, 2, 4, 2, 1, 2, 1]);
  const steep = cheapest(lines(square).slice(1), width);
  if (mode <= 14) return Math.round(sum(steep) / 2);
  if (mode <= 16) return clip(weighted([1, 2, 1, 0, 0, 0, 1, 2, 1]), ...steep);
  if (mode === 19) return sum(ranks) / 8;
  if (mode === 20) return Math.round(sum(square) / 9);
  const middles = lines(square).map((line) => sum(line) / 2);
  if (mode === 21) return clip(c, ...middles.map(Math.floor), ...middles.map(Math.ceil));
  if (mode === 22) return clip(c, ...middles.map(Math.ceil));
  if (mode === 23 || mode === 24) {
    const pull = (beyond) =>
      max(0, ...lines(square).map((line) => min(beyond(line), width(line) - (mode === 24 ? beyond(line) : 0))));
    return c - pull((line) => c - max(...line)) + pull((line) => min(...line) - c);
  }
  if (mode === 25) {
    const [below, above] = [1, -1].map((side) => min(peak, ...ranks.map((v) => side * (c - v)).filter((d) => d >= 0)));
    return clip(below > above ? c + min(above >> 1, below - above) : c - min(below >> 1, above - below), 0, peak);
  }
  return clip(c, ...pairRange(mode, square));
}

function repaired(mode, square, peak, v) {
  const c = square[4];
  const ranks = sorted(square.toSpliced(4, 1));
  if (mode <= 4) return clip(v, sorted(square)[mode - 1], sorted(square)[9 - mode]);
  if (mode <= 9)
    return clip(
      v,
      ...cheapest(
        lines(square).map((line) => [...line, c]),
        costOf(mode, v, peak),
      ),
    );
  if (mode === 10) return cheapest(pick(square, "786120543")[0], (other) => abs(other - v));
  if (mode <= 14) return clip(v, c, ranks[mode - 11], ranks[18 - mode]);
  if (mode === 17 || mode >= 26) return clip(v, c, ...pairRange(mode, square));
  if (mode <= 18) return clip(v, c, ...cheapest(lines(square), costOf(mode === 18 ? 18 : mode - 10, c, peak)));
  const [from, moved] = mode <= 21 ? [c, v] : [v, c];
  const [nearest, second] = sorted(ranks.map((other) => abs(other - from)));
  const reach = [nearest, second, min(...lines(square).map(farther(from)))][(mode - 19) % 3];
  return clip(moved, from - reach, from + reach);
}

const HEIGHT = 5;
const CALLS = [
  ...modesUpTo(28).map((mode) => ["RemoveGrain(b", mode, grain]),
  ...modesUpTo(28).flatMap((mode) => (mode === 25 ? [] : [["Repair(a, b", mode, repaired]])),
];

/** Frames 0 and 1 are the inputs, and the results of CALLS follow. */
function renderAll(type, columns, seed, change = "") {
  const given = {
    First: noiseClip(type, columns + 1, HEIGHT, seed),
    Second: noiseClip(type, columns + 1, HEIGHT, seed + 1),
  };
  const script = `a = First.Crop(1, 0, 0, 0)${change}\nb = Second.Crop(1, 0, 0, 0)${change}
    Interleave(a, b, ${CALLS.map(([call, mode]) => `${call}, ${mode})`)})`;
  const lumas = ({ video, planes }) =>
    onEveryTarget(() => Array.from({ length: video.frames }, (_, n) => planes(n)[0]));
  return withScript(script, lumas, { given });
}

test.each([
  ["Y8", 255, ""],
  ["Y8", 255, '.Expr("x 32 /")'],
  ["Y10", 1023, ""],
  ["Y16", 65_535, ""],
])("every mode follows its definition in %s (peak %i) %s", (type, peak, change) => {
  const check = (columns, seed) => {
    const [a, b, ...results] = renderAll(type, columns, seed, change);
    for (const [k, [call, mode, model]] of CALLS.entries()) {
      const bobs = model === grain && mode >= 13 && mode <= 16;
      const errors = [...(model === grain ? b : a)].map((sample, i) => {
        const [x, y] = [i % columns, Math.floor(i / columns)];
        let expected = sample;
        if (y > 0 && y < HEIGHT - 1 && !(bobs && y % 2 === mode % 2)) {
          const square = [-columns, 0, columns].flatMap((dy) => [-1, 0, 1].map((dx) => b[i + dy + dx]));
          if (x > 0 && x < columns - 1) expected = model(mode, square, peak, sample);
          else if (bobs) expected = Math.round((square[1] + square[7]) / 2);
        }
        return abs(results[k][i] - expected);
      });
      const cascaded = model === grain && [11, 12, 15, 16, 19].includes(mode);
      expect(max(...errors), `${call}, ${mode})`).toBeLessThanOrEqual(cascaded ? 1.25 : 0);
    }
  };
  fc.assert(fc.property(fc.integer({ min: 1, max: 70 }), fc.nat(), check), {
    numRuns: 4,
    examples: [
      [1, 0],
      [64, 1],
      [67, 2],
    ],
  });
});

test("floats give what 16 bits give", () => {
  const whole = renderAll("Y16", 21, 5);
  const floats = renderAll("Y16", 21, 5, ".ConvertBits(32, fulls=true, fulld=true)");
  for (const [k, [call, mode]] of CALLS.entries()) {
    const far = [...whole[k + 2]].filter((v, i) => abs(v - floats[k + 2][i] * 65_535) > 1.5);
    // Costs saturate only in integers, and float rounding breaks ties in mode 7.
    if (![6, 7, 8, 16].includes(mode)) expect(far, `${call}, ${mode})`).toEqual([]);
  }
});

test("V follows U, mode -1 copies, and alpha stays", () => {
  const given = { Spot: clipOf("YUVA444", 3, 3, (x, y) => (x === 1 && y === 1 ? 200 : 10)) };
  const centres = (call) => firstFrame(`Spot.${call}`, { given }).map((plane) => plane[4]);
  expect(centres("RemoveGrain()")).toEqual([10, 10, 10, 200]);
  expect(centres("RemoveGrain(1, -1)")).toEqual([10, 200, 200, 200]);
  expect(centres("VerticalCleaner(0, modeV=1)")).toEqual([200, 200, 10, 200]);
  expect(centres("Repair(Spot.ExtractY(), 2, 0)")).toEqual([10, 200, 200, 200]);
});

test("VerticalCleaner's mode 2 spares as much of a peak as both slopes lead to", () => {
  const given = { Peak: clipOf("Y8", 1, 5, (_x, y) => [10, 40, 90, 50, 20][y]) };
  expect(firstFrame("Peak.VerticalCleaner(1)", { given })).toEqual([[10, 40, 50, 50, 20]]);
  expect(firstFrame("Peak.VerticalCleaner(2)", { given })).toEqual([[10, 40, 70, 50, 20]]);
});

test.each([
  ["BlankClip().RemoveGrain()", /clip must be planar/],
  ["a.RemoveGrain(29)", /mode must be from -1 to 28/],
  ["a.Repair(a, 1, 25)", /modeU must be from -1 to 24 or/],
  ["a.Repair(a.ConvertBits(16), 1, 0)", /differ in pixel type/],
  ["a.Repair(a.ExtractY())", /differ in pixel type/],
  ["a.Repair(a.Crop(2, 0, 0, 0))", /differ in size/],
  ["a.ConvertToPlanarRGB().VerticalCleaner(1, 1)", /modeU and modeV must be left out/],
])("%s is refused", (script, message) => {
  expect(() => evaluate(`a = BlankClip(pixel_type="YV12")\n${script}`)).toThrow(message);
});

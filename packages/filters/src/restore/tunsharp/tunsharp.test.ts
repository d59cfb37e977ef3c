import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../../tests/support/vector-targets.ts";

const clip = (v, low, high) => Math.max(low, Math.min(v, high));
const BINOMIALS = { 1: [1, 2, 1], 2: [1, 4, 6, 4, 1], 3: [1, 6, 15, 20, 15, 6, 1] };

/** The formulas of the documentation, on 8-bit luma. */
function model(luma, width, { strength, thresholdL, thresholdU, type, map, lim, radius }) {
  const near = (plane, i) => (dx, dy) =>
    plane[clip(Math.floor(i / width) + dy, 0, luma.length / width - 1) * width + clip((i % width) + dx, 0, width - 1)];
  const pass = (plane, dx, dy) =>
    plane.map((_, i) => {
      const terms = BINOMIALS[radius].map((weight, k) => weight * near(plane, i)((k - radius) * dx, (k - radius) * dy));
      return Math.round(terms.reduce((a, b) => a + b) / 4 ** radius);
    });
  const blurred = pass(pass(luma, 1, 0), 0, 1);
  return luma.map((sample, i) => {
    const b = near(blurred, i);
    const slope = (x, y) => b(x, y) - b(-x, -y);
    const bend = (x, y) => 2 * b(0, 0) - b(x, y) - b(-x, -y);
    const bothWays = (term) => term(1, 0) + term(0, 1);
    const edge = Math.min(
      255,
      bothWays((x, y) => Math.abs(slope(x, y))),
    );
    if (edge < thresholdL || edge > thresholdU) return map === 2 ? 0 : sample;
    if (map > 0) return 255;
    const square = [-1, 0, 1].flatMap((y) => [-1, 0, 1].map((x) => near(luma, i)(x, y)));
    const [low, high] = [Math.min(...square), Math.max(...square)];
    if (type === 6) {
      const way = sample - low < high - sample ? low - sample : high - sample;
      return Math.abs(way) > lim ? sample : sample + way * Math.min(1, strength / 256);
    }
    const detail = [
      bothWays(bend),
      (bothWays(bend) + bend(1, 1) + bend(1, -1)) / 2,
      bothWays((x, y) => b(0, 0) ** 2 - b(x, y) * b(-x, -y)) / 128,
      bothWays((x, y) => (slope(x, y) / 16) ** 2 * bend(x, y)),
      bothWays((x, y) => (bend(x, y) * 2 * (slope(x, y) / 16) ** 2) / (1 + (slope(x, y) / 16) ** 4)),
      sample - b(0, 0),
    ][type];
    return clip(clip(sample + (detail * strength) / 100, low - lim, high + lim), 0, 255);
  });
}

test.each([0, 1, 2, 3, 4, 5, 6])("type %i follows its formula, on a view of any size", (type) => {
  const settings = fc.record({
    strength: fc.nat(512),
    thresholdL: fc.nat(20),
    thresholdU: fc.integer({ min: 15, max: 255 }),
    map: fc.constantFrom(0, 0, 0, 1, 2),
    lim: fc.nat(256),
    radius: fc.integer({ min: 1, max: 3 }),
  });
  fc.assert(
    fc.property(settings, fc.nat(40), fc.nat(6), fc.nat(), (chosen, wider, taller, seed) => {
      const given = { Noise: noiseClip("Y8", wider + 2, taller + 1, seed) };
      const view = "Noise.Crop(1, 0, 0, 0)";
      const args = Object.entries({ ...chosen, type }).map(([name, value]) => `${name}=${value}`);
      const script = `${view}.TUnsharp(${args}, gui=true)`;
      const [actual] = withScript(script, ({ planes }) => onEveryTarget(() => planes(0)), { given });
      const expected = model(firstFrame(view, { given })[0], wider + 1, { ...chosen, type });
      expect(Math.max(...expected.map((v, i) => Math.abs(v - actual[i])))).toBeLessThan(0.501);
    }),
    { numRuns: 8 },
  );
});

const edgeOf = (type, step, chroma) =>
  clipOf(type, 8, 2, (x, _y, plane) => (plane ? chroma : (x < 4 ? 100 : 132) * step));

test.each([
  ["YV12", 1],
  ["YUV420P16", 256],
  ["YUV420PS", 1 / 255],
])("an edge in %s overshoots by lim, and chroma stays", (type, step) => {
  const [luma, u] = firstFrame("Edge.TUnsharp(radius=1, lim=3)", { given: { Edge: edgeOf(type, step, 1) } });
  expect(luma.slice(0, 8).map((v) => Math.round(v / step))).toEqual([100, 100, 97, 97, 135, 135, 132, 132]);
  expect(u).toEqual([1, 1, 1, 1]);
});

test("the binary map has neutral chroma", () => {
  const [luma, u, v] = firstFrame("Edge.TUnsharp(radius=1, map=2)", { given: { Edge: edgeOf("YUV420P10", 4, 7) } });
  expect(luma.slice(0, 8)).toEqual([0, 0, 1023, 1023, 1023, 1023, 0, 0]);
  expect([...u, ...v]).toEqual(Array(8).fill(512));
});

test.each([
  ["BlankClip().TUnsharp()", /clip must be YUV or greyscale/],
  ['BlankClip(pixel_type="YV12").TUnsharp(radius=4)', /radius must be from 1 to 3/],
])("%s is refused", (script, message) => {
  expect(() => evaluate(script)).toThrow(message);
});

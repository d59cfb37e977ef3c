import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, noiseClip, withScript } from "../../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../../tests/support/vector-targets.ts";

const { abs, min, max } = Math;
const clip = (v, ...ends) => max(min(...ends), min(v, max(...ends)));
const lumas = (script, given, frames) =>
  withScript(script, ({ planes }) => onEveryTarget(() => frames.map((n) => planes(n)[0])), { given }).map((luma) => [
    ...luma,
  ]);

/** `around` has the previous, current and next reference for each place of the square. */
function repaired(mode, v, around) {
  const [p, c, n] = around[4];
  const most = (change) => max(0, ...around.map((triple) => change(...triple)));
  const [down, up] = [most((p, c, n) => c - min(p, n)), most((p, c, n) => max(p, n) - c)];
  if (mode === 0) return clip(v, p, c, n);
  if (mode === 1) return clip(v, c - down, c + up);
  const reach =
    mode === 4
      ? max(0, min(c - min(p, n), max(p, n) - c))
      : mode === 2
        ? max(down, up)
        : min(
            most((p, c) => abs(c - p)),
            most((_, c, n) => abs(c - n)),
          );
  return clip(v, c - reach, c + reach);
}

test.each(["Y8", "Y10", "Y16"])("the temporal filters follow their definitions in %s", (type) => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 70 }), fc.nat(), (width, seed) => {
      const given = {
        First: noiseClip(type, width + 1, 3, seed, 3),
        Second: noiseClip(type, width + 1, 3, seed + 1, 3),
      };
      const run = (call) =>
        lumas(`a = First.Crop(1, 0, 0, 0)\nb = Second.Crop(1, 0, 0, 0).Expr("x 2 /")\n${call}`, given, [0, 1, 2]);
      const [a, b] = [run("a"), run("b")];
      const led = (now, near, far) => now.map((v, i) => clip(v, far[i], 2 * near[i] - far[i]));
      expect(run("a.Clense()")).toEqual([a[0], a[1].map((v, i) => clip(v, a[0][i], a[2][i])), a[2]]);
      expect(run("a.Clense(next=b)")[1]).toEqual(a[1].map((v, i) => clip(v, a[0][i], b[2][i])));
      expect(run("a.ForwardClense()")).toEqual([led(...a), a[1], a[2]]);
      expect(run("a.BackwardClense()")).toEqual([a[0], a[1], led(a[2], a[1], a[0])]);
      for (const mode of [0, 1, 2, 3, 4]) {
        const middle = a[1].map((v, i) => {
          if (mode % 4 !== 0 && (i <= width || i >= 2 * width - 1)) return v;
          const places = [-width, 0, width].flatMap((dy) => [-1, 0, 1].map((dx) => i + dy + dx));
          return repaired(
            mode,
            v,
            places.map((place) => b.map((frame) => frame[place])),
          );
        });
        expect(run(`a.TemporalRepair(b, ${mode})`), `mode ${mode}`).toEqual([a[0], middle, a[2]]);
      }
    }),
    { numRuns: 3 },
  );
});

test("reduceflicker feeds its results back, whatever the order of asking", () => {
  const level = (n) => (n % 2 ? 200 : 20) + (n % 7);
  const given = { Flicker: clipOf("Y8", 1, 1, (_x, _y, _plane, n) => level(n), 140) };
  const linear = [level(0)];
  for (let n = 1; n < 139; n++) linear.push(clip(level(n), linear[n - 1], level(n + 1)));
  const order = [130, 2, 127, 128, 1, 0, 60];
  expect(lumas("Flicker.Clense(reduceflicker=true)", given, order)).toEqual(order.map((n) => [linear[n]]));
});

test("grey spares chroma, and TemporalRepair ends with the shorter clip", () => {
  const given = { Flash: clipOf("YV24", 1, 1, (_x, _y, _plane, n) => (n === 1 ? 200 : 10), 4) };
  const middle = withScript("Flash.Clense(grey=true)", ({ planes }) => planes(1).map(([v]) => v), { given });
  expect(middle).toEqual([10, 200, 200]);
  expect(evaluate("Flash.TemporalRepair(Flash.Trim(0, 2), smooth=1)", { given }).video.frames).toBe(3);
});

test.each([
  ["a.Clense(a.ConvertToYV24())", /differ in pixel type/],
  ["a.ConvertToPlanarRGB().ForwardClense(grey=true)", /grey must be false/],
  ["a.TemporalRepair(a, 5)", /mode must be from 0 to 4/],
])("%s is refused", (script, message) => {
  expect(() => evaluate(`a = BlankClip(pixel_type="YV12")\n${script}`)).toThrow(message);
});

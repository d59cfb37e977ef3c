import { toNumber } from "@framefarm/script";
import fc from "fast-check";
import { expect, test } from "vitest";
import { noiseClip, withScript } from "../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../tests/support/vector-targets.ts";

const mean = (values) => values.reduce((a, b) => a + b) / values.length;

test("statistics equal those worked out from the samples, on every vector target", () => {
  const types = fc.constantFrom("Y8", "Y10", "Y16", "Y32");
  fc.assert(
    fc.property(
      types,
      fc.integer({ min: 1, max: 70 }),
      fc.integer({ min: 1, max: 9 }),
      fc.nat(49),
      fc.nat(),
      (type, width, height, percent, seed) => {
        const given = { Noise: noiseClip(type, width + 2, height, seed, 2) };
        const start = "Noise.Crop(1, 0, -1, 0)\n";
        const [now, next] = withScript(start, ({ planes }) => [0, 1].map((n) => [...planes(n)[0]]), { given });
        const sorted = now.toSorted((a, b) => a - b);
        const ignored = Math.floor(now.length * (percent / 100));
        const expected = [
          mean(now),
          mean(now.map((sample, i) => Math.abs(sample - next[i]))),
          sorted[0],
          sorted.at(-1),
          sorted[ignored],
          sorted.at(-1 - ignored) - sorted[ignored],
          sorted[now.length >> 1],
        ];
        const calls = `[AverageLuma, YDifferenceToNext, YPlaneMin, YPlaneMax, YPlaneMin(${percent}), YPlaneMinMaxDifference(${percent}), YPlaneMedian]`;
        const [found] = onEveryTarget(() =>
          withScript(`${start}current_frame = 0\n${calls}`, ({ value }) => [Float64Array.from(value, toNumber)], {
            given,
          }),
        );
        expect([...found]).toEqual(expected.map((figure) => expect.closeTo(figure, type === "Y32" ? 4 : 2)));
      },
    ),
    { numRuns: 60 },
  );
});

test("RGB differences leave out alpha", () => {
  const script =
    "current_frame = 0 a = BlankClip(colors=[1, 2, 3, 200])\n[RGBDifference(a, BlankClip()), a.AverageR, a.AverageA]";
  expect(withScript(script, ({ value }) => value.map(toNumber))).toEqual([2, 1, 200]);
});

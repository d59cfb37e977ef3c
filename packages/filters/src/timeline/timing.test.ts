import { Audio, Clip } from "@framefarm/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate } from "../../../../tests/support/scripts.ts";

/** In milliseconds: frame n lasts 2n + 1. */
const startOf = (n) => n * n;
const range = (length, first = 0) => Array.from({ length }, (_, i) => first + i);

/** 20 frames, and sound at 1 kHz whose samples count up. */
const Varying = new Clip(
  clipOf("Y8", 4, 4, () => 0, 20).video.with({ timing: { startOf: (n) => startOf(n) / 1000 } }),
  new Audio({
    ...{ rate: 1000, channels: 1, samples: startOf(20), sampleType: "16bit" },
    fill: (into, start) => into.set(range(into.length, start)),
  }),
);
const clipAfter = (script) => evaluate(`c = Varying\n${script}`, { given: { Varying } });

test("spliced trims keep each frame's duration and its sound", () => {
  const trim = fc.tuple(fc.nat(19), fc.nat(19)).map((ends) => ends.toSorted((a, b) => a - b));
  fc.assert(
    fc.property(fc.array(trim, { minLength: 1, maxLength: 8 }), (trims) => {
      const { video, audio } = clipAfter(trims.map(([a, b]) => `c.Trim(${a}, end=${b})`).join(" ++ "));
      let time = 0;
      for (const [n, source] of trims.flatMap(([a, b]) => range(b - a + 1, a)).entries()) {
        expect(video.startOf(n)).toBeCloseTo(time / 1000, 9);
        expect(audio.read(time, 1)[0]).toBe(startOf(source));
        time += 2 * source + 1;
      }
      expect(video.startOf(video.frames)).toBeCloseTo(time / 1000, 9);
      expect([audio.samples, video.timingLost]).toEqual([time, false]);
    }),
  );
});

test("a constant-rate piece of a splice runs at its own rate", () => {
  const { video } = clipAfter("c.Trim(0, 1).AssumeFPS(25) ++ c.Trim(2, 3)");
  expect(range(5).map((n) => video.sampleAt(n, 1000))).toEqual([0, 40, 80, 85, 92]);
});

test.each([
  ["c.Invert().BilinearResize(8, 8).AssumeTFF()", true, false],
  ["c.AssumeFPS(25)", false, false],
  ["c.Reverse()", false, true],
  ["c.SelectEven().Invert().Trim(1, 3)", false, true],
  ["c.SeparateFields()", false, true],
  ["c.Loop(2)", false, true],
  ["Interleave(c.AssumeFPS(25), c)", false, true],
  ["(c ++ c.Reverse()).Trim(1, 0)", true, true],
  ["c.Reverse().AssumeFPS(25)", false, false],
  ["c.AssumeFPS(25).Reverse()", false, false],
])("%s has timing: %s, and has lost some: %s", (script, timed, lost) => {
  const { video } = clipAfter(script);
  expect([video.timing !== undefined, video.timingLost]).toEqual([timed, lost]);
});

test("10,000 spliced trims load quickly, and finding a time does not walk through them", () => {
  const start = process.cpuUsage();
  const { video } = clipAfter("r = c.Trim(0, -1) for (i = 1, 9999) { r = r ++ c.Trim(i % 20, -1) } r");
  for (let n = 0; n < 100_000; n++) video.startOf((n * 7919) % 10_000);
  expect(video.startOf(10_000)).toBeCloseTo((500 * startOf(20)) / 1000, 6);
  expect(process.cpuUsage(start).user).toBeLessThan(2_000_000);
});

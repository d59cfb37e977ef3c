import fc from "fast-check";
import { expect, test } from "vitest";
import { sampleAtFrame, simplestBetween } from "./fraction.ts";

test("the simplest fraction is the one that a search by denominator finds first", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 50_000 }), fc.integer({ min: 1, max: 300 }), (from, width) => {
      const [low, high] = [from / 4096, (from + width) / 4096];
      let den = 1;
      while (Math.ceil(low * den) > high * den) den++;
      expect(simplestBetween(low, high)).toEqual({ num: Math.ceil(low * den), den });
    }),
  );
});

test("samples are counted exactly where doubles would round", () => {
  // 8008 samples to every 5 frames.
  expect(sampleAtFrame(2_147_483_645, { num: 30_000, den: 1001 }, 48_000)).toBe(429_496_729 * 8008);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { dueFrames, nearestFrames, shownFrames } from "./constant-rate.ts";

const RULES = [(times, fps) => nearestFrames(times, fps, { num: 1, den: 1000 }), dueFrames, shownFrames];
const rate = fc.record({ num: fc.integer({ min: 1001, max: 60_000 }), den: fc.constantFrom(1000, 1001) });
const chosen = ({ frames, sourceOf }) => Array.from({ length: frames }, (_, n) => sourceOf(n));

test("a track converted to its own rate keeps its frames, though its times are rounded to milliseconds", () =>
  fc.assert(
    fc.property(fc.constantFrom(...RULES), rate, fc.integer({ min: 1, max: 200 }), (rule, fps, frames) => {
      const secondsOf = (n) => Math.round((1000 * n * fps.den) / fps.num) / 1000;
      expect(chosen(rule({ frames, secondsOf }, fps))).toEqual([...Array(frames).keys()]);
    }),
  ));

test("frames stay in order, and none is shown after the next but one is due", () =>
  fc.assert(
    fc.property(
      fc.constantFrom(...RULES),
      rate,
      fc.array(fc.integer({ min: 2, max: 200 }), { minLength: 1 }),
      (rule, fps, lengths) => {
        const secondsOf = (n) => lengths.slice(0, n).reduce((sum, ms) => sum + ms, 0) / 1000;
        const sources = chosen(rule({ frames: lengths.length, secondsOf }, fps));
        expect(sources).toEqual([...sources].sort((a, b) => a - b));
        for (const [n, source] of sources.entries())
          if (source + 2 < lengths.length) expect(secondsOf(source + 2)).toBeGreaterThan((n * fps.den) / fps.num);
      },
    ),
  ));

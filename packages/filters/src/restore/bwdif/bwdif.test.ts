import { Clip, intProp } from "@framefarm/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate, firstFrame, noiseClip, withScript } from "../../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../../tests/support/vector-targets.ts";

const { abs, max, min } = Math;

/** A missing sample. Each frame is a function that gives its sample so many rows below it. */
function missingSample({ previous, current, next, guess }, second, fromEdge, { bits, thr, debug }) {
  const whole = bits === 32 ? (value) => value : Math.floor;
  const peak = bits === 32 ? 1 : 2 ** bits - 1;
  const [earlier, later] = second ? [current, next] : [previous, current];
  const both = (i) => earlier(i) + later(i);
  const [above, below, mean, change] = [current(-1), current(1), whole(both(0) / 2), abs(earlier(0) - later(0))];
  const motion = whole(max(change, ...[previous, next].map((f) => abs(f(-1) - above) + abs(f(1) - below))) / 2);
  const moving = motion > (bits === 32 ? thr / 100 : Math.round((thr * peak) / 100));
  if (debug) return moving ? peak : 0;
  if (!moving) return mean;
  const outer = [whole(both(-2) / 2) - above, whole(both(2) / 2) - below];
  const teeth = [1, -1].map((s) => min(s * (mean - above), s * (mean - below), max(...outer.map((v) => s * v))));
  const range = fromEdge < 2 ? motion : max(motion, ...teeth);
  const [near, far] = [above + below, current(-3) + current(3)];
  const high = whole((5570 * both(0) - 3801 * (both(-2) + both(2)) + 1016 * (both(-4) + both(4))) / 4);
  const filtered = abs(above - below) > change ? high + 4309 * near - 213 * far : 5077 * near - 981 * far;
  const spatial = guess ? guess(0) : whole(fromEdge < 4 ? near / 2 : filtered / 8192);
  const held = min(max(spatial, mean - range), mean + range);
  return bits === 32 ? held : min(max(held, 0), peak);
}

test("one field is kept, and the other is a guess within the range that motion allows", () => {
  const settings = fc.record({
    width: fc.integer({ min: 1, max: 80 }),
    height: fc.integer({ min: 4, max: 19 }),
    bits: fc.constantFrom(8, 10, 16, 32),
    field: fc.nat(3),
    n: fc.nat(2),
    thr: fc.constantFrom(0, 0, 21, 43),
    extra: fc.constantFrom("", "", "", "debug", "edeint"),
  });
  fc.assert(
    fc.property(settings, fc.nat(), ({ width, height, bits, field, n, thr, extra }, seed) => {
      const rate = field > 1 ? 2 : 1;
      const given = {
        Noise: noiseClip(`Y${bits}`, width + 1, height, seed, 3),
        Guess: noiseClip(`Y${bits}`, width, height, seed + 1, 3 * rate),
      };
      const view = "Noise.Crop(1, 0, 0, 0)";
      const lumaOf = (script, frame) => withScript(script, ({ planes }) => planes(frame)[0], { given });
      const [previous, current, next] = [-1, 0, 1].map((i) => lumaOf(view, Math.floor(n / rate) + i));
      const frames = { previous, current, next, ...(extra === "edeint" && { guess: lumaOf("Guess", n) }) };
      const second = n % rate === 1;
      const debug = extra === "debug";
      const script = `${view}.BWDIF(${field}, thr=${thr}, debug=${debug}${frames.guess ? ", edeint=Guess" : ""})`;
      const [actual] = withScript(script, ({ planes }) => onEveryTarget(() => planes(n)), { given });
      const errors = [...current].map((sample, i) => {
        const y = Math.floor(i / width);
        if (y % 2 !== (field + Number(second)) % 2) return abs(actual[i] - sample);
        const column = (plane) => (rows) => plane[i + rows * width] ?? plane[i - rows * width];
        const columns = Object.fromEntries(Object.entries(frames).map(([name, plane]) => [name, column(plane)]));
        return abs(actual[i] - missingSample(columns, second, min(y, height - 1 - y), { bits, thr, debug }));
      });
      expect(max(...errors)).toBeLessThan(1e-6);
    }),
    { numRuns: 50 },
  );
});

const given = { Noise: noiseClip("YUVA420", 12, 24, 5, 3) };

test.each([
  ["Noise.AssumeTFF().BWDIF()", "Noise.BWDIF(1)"],
  ["Noise.AssumeBFF().BWDIF(-2).Trim(3, 0)", "Noise.BWDIF(2).Trim(3, 0)"],
  ['Noise.AssumeTFF().propSet("_FieldBased", 1).BWDIF(-3)', "Noise.BWDIF(0)"],
  ['Noise.propSet("_FieldBased", 2).BWDIF(-4, pass=true).Trim(3, 0)', "Noise.BWDIF(3).Trim(3, 0)"],
  ['Noise.propSet("_FieldBased", 0).BWDIF(-4, pass=true).Trim(3, 0)', "Noise.Trim(1, 0)"],
  ["Noise.Trim(1, -1).Loop(3).BWDIF()", "Noise.Trim(1, -1)"],
  ["Noise.BWDIF().ExtractA()", "Noise.ExtractA().BWDIF()"],
])("%s starts like %s", (script, same) => {
  expect(firstFrame(script, { given })).toEqual(firstFrame(same, { given }));
});

test.each([
  ["Long.Trim(0, 2, cache=false)", "Long.Trim(0, 3)"],
  ["Long.Trim(0, 2)", "Long.Trim(0, 2) + Long.Trim(2, 2)"],
  ["Long.Trim(0, 2, cache=false).Invert()", "(Long.Trim(0, 2) + Long.Trim(2, 2)).Invert()"],
  ["Long.SelectEven().AssumeTFF().AssumeFPS(30)", "Long.SelectEven() + Long.SelectOdd().Trim(2, 2)"],
  ["Long.Trim(0, 0, cache=false).SelectRangeEvery(3, 1)", "Long.SelectEvery(6, 0, 3, 5)"],
  ["Long.Trim(5, 5) + Long.Trim(0, 1, cache=false)", "Long.Trim(5, 5) + Long.Trim(0, 2)"],
  ["Interleave(Long, Long.Invert())", "Interleave(Long.DuplicateFrame(5), Long.Invert())"],
  ["Long.Bob()", "Long.DuplicateFrame(5).Bob()"],
  ["Long.SelectEven().ConvertToY8()", "Long.DuplicateFrame(5).SelectEven()"],
  ["Long.SeparateRows(2)", "Long.DuplicateFrame(5).SeparateRows(2)"],
  ["Long.Trim(0, 2, cache=false).SwapFields()", "Long.SwapFields()"],
  [
    "Long.SeparateFields().SelectEvery(4, 0, 3).Weave()",
    "Long.DuplicateFrame(5, 5).SeparateFields().SelectEvery(4, 0, 3).Weave()",
  ],
])("at twice the rate, %s goes on like %s", (input, longer) => {
  const given = { Long: noiseClip("Y8", 12, 24, 5, 6) };
  const last = 2 * evaluate(input, { given }).video.frames - 1;
  const ending = (script) => firstFrame(`(${script}).BWDIF(3).Trim(${last}, -1)`, { given });
  expect(ending(input)).toEqual(ending(longer));
});

test("at the same rate, the last frame is its own successor", () => {
  const ending = (cache) => firstFrame(`Noise.Trim(0, 1, cache=${cache}).BWDIF(1).Trim(1, 1)`, { given });
  expect(ending(false)).toEqual(ending(true));
});

test("at twice the rate, frames are progressive and last half as long", () => {
  const Timed = new Clip(given.Noise.video.with({ timing: { startOf: (n) => n * n } }), undefined);
  const tagged = 'Timed.propSet("_FieldBased", 2).propSet("_DurationNum", 1).propSet("_DurationDen", 25)';
  const { video } = evaluate(`${tagged}.BWDIF(3)`, { given: { Timed } });
  const props = ["_FieldBased", "_DurationNum", "_DurationDen"].map((key) => intProp(video.firstProps, key));
  expect([video.frames, video.fps, video.parity(1), props]).toEqual([6, { num: 50, den: 1 }, true, [0, 1, 50]]);
  expect([0, 1, 2, 3, 4, 5, 6].map((n) => video.startOf(n))).toEqual([0, 0.5, 1, 2.5, 4, 6.5, 9]);
});

test.each([
  ["BlankClip().BWDIF()", /clip must be planar/],
  ["Noise.Crop(0, 0, 0, 2).BWDIF()", /height must be at least 4/],
  ["Noise.BWDIF(3, edeint=Noise)", /edeint must have 6 frames/],
  ["Noise.BWDIF(edeint=Noise.ExtractY())", /edeint must be YUVA420/],
  ["Noise.BWDIF(edeint=Noise.Crop(2, 0, 0, 0))", /edeint must be 12x24/],
  ["Noise.BWDIF(-3, pass=true)", /needs _FieldBased.*frame 0 has none/],
  ['Noise.propSet("_FieldBased", 0).BWDIF(-4)', /needs _FieldBased.*frame 0 has 0/],
])("%s is refused", (script, message) => {
  expect(() => firstFrame(script, { given })).toThrow(message);
});

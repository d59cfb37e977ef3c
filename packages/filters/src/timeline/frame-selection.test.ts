import { Audio, Clip } from "@framefarm/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate } from "../../../../tests/support/scripts.ts";

const range = (length, first = 0) => Array.from({ length }, (_, i) => first + i);

/** 20 numbered frames at 25 fps, and sound at 1 kHz whose samples count up. */
const plain = clipOf("Y8", 1, 1, () => 0, 20).video;
const video = plain.with({ frame: (n) => ({ ...plain.frame(n), props: new Map([["n", [n]]]) }) });
const audio = new Audio({
  ...{ rate: 1000, channels: 1, samples: 800, sampleType: "16bit" },
  fill: (into, start) => into.set(range(into.length, start)),
});
/** In Varying, frame n starts at n² ms. */
const given = {
  Steady: new Clip(video, audio),
  Varying: new Clip(video.with({ timing: { startOf: (n) => (n * n) / 1000 } }), audio),
};
const clipAfter = (script) => evaluate(script, { given });
const numbers = ({ video }) => range(video.frames).map((n) => video.frame(n).props.get("n")[0]);

test("DeleteFrame and DuplicateFrame count in the source's frames, in any order", () => {
  fc.assert(
    fc.property(fc.array(fc.nat(19), { minLength: 1 }), (listed) => {
      expect(numbers(clipAfter(`Steady.DeleteFrame(${listed})`))).toEqual(range(20).filter((n) => !listed.includes(n)));
      expect(numbers(clipAfter(`Steady.DuplicateFrame(${listed})`))).toEqual(
        [...range(20), ...listed].sort((a, b) => a - b),
      );
    }),
    { numRuns: 30 },
  );
});

test.each([
  ["Steady.FreezeFrame(1, 17, 99)", [0, ...Array(17).fill(19), 18, 19]],
  ["Steady.ChangeFPS(10)", [0, 2, 5, 7, 10, 12, 15, 17]],
  ['Steady.Trim(0, 2).ChangeFPS("pal_double")', [0, 0, 1, 1, 2, 2]],
  ["Varying.ChangeFPS(20)", range(8).map((n) => Math.floor(Math.sqrt(50 * n)))],
])("%s", (script, expected) => expect(numbers(clipAfter(script))).toEqual(expected));

test("SelectRangeEvery keeps each frame's own sound, however it is read", () => {
  const sources = fc.constantFrom(["Steady", (n) => 40 * n], ["Varying", (n) => n * n]);
  const size = fc.integer({ min: 1, max: 25 });
  fc.assert(
    fc.property(sources, size, size, fc.nat(19), fc.nat(50), ([name, startOf], every, length, offset, skip) => {
      const clip = clipAfter(`${name}.SelectRangeEvery(${every}, ${length}, ${offset})`);
      const kept = range(20 - offset, offset).filter((n) => (n - offset) % every < length);
      const sound = kept.flatMap((n) => range(startOf(n + 1) - startOf(n), startOf(n)));
      expect(numbers(clip)).toEqual(kept);
      expect(clip.video.startOf(kept.length)).toBeCloseTo(sound.length / 1000, 9);
      expect([...clip.audio.read(skip, Math.max(0, clip.audio.samples - skip))]).toEqual(sound.slice(skip));
    }),
    { numRuns: 50 },
  );
});

test("AssumeScaledFPS scales the rate, the frames' times and, if asked, the sample rate", () => {
  const { video, audio } = clipAfter("Varying.AssumeScaledFPS(3, 2, true)");
  expect([video.fps, audio.rate]).toEqual([{ num: 75, den: 2 }, 1500]);
  expect(video.startOf(6)).toBeCloseTo(0.024, 9);
});

test.each([
  ["Varying.ChangeFPS(25)", false, false],
  ["Varying.Reverse().ChangeFPS(30)", false, true],
  ["Varying.FreezeFrame(1, 2, 0)", true, false],
  ["Varying.SelectRangeEvery(5, 2)", true, false],
  ["Varying.DeleteFrame(1)", false, true],
])("%s has timing: %s, and has lost some: %s", (script, timed, lost) => {
  const { video } = clipAfter(script);
  expect([video.timing !== undefined, video.timingLost]).toEqual([timed, lost]);
});

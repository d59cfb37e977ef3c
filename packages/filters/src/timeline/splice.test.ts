import { Audio } from "@framefarm/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, withScript } from "../../../../tests/support/scripts.ts";

const range = (length) => Array.from({ length }, (_, i) => i);

/** Frame n shows n, and sample i holds i + 1. There are 4 samples a frame, and the sound ends early. */
const Counter = clipOf("Y8", 1, 1, (_x, _y, _plane, n) => n, 20).withAudio(
  new Audio({
    rate: 100,
    channels: 1,
    samples: 70,
    sampleType: "16bit",
    fill: (into, start) => into.set(range(into.length).map((i) => start + i + 1)),
  }),
);

const padded = (samples, length) => range(length).map((i) => samples[i] ?? 0);

/** Scripts, each with what it should give, worked out on plain lists. */
const { edit } = fc.letrec((tie) => ({
  edit: fc.oneof({ depthSize: "medium", maxDepth: 5 }, tie("source"), tie("trim"), tie("splice")),
  source: fc.constant({ text: "Counter", frames: range(20), sound: range(70).map((i) => i + 1) }),
  trim: fc
    .tuple(tie("edit"), fc.nat(), fc.integer({ min: 1, max: 30 }), fc.boolean())
    .map(([{ text, frames, sound }, pick, count, pad]) => {
      const first = pick % frames.length;
      const kept = frames.slice(first, first + count);
      const heard = sound.slice(4 * first, 4 * (first + kept.length));
      return {
        text: `${text}.Trim(${first}, -${count}, ${pad})`,
        frames: kept,
        sound: pad ? padded(heard, 4 * kept.length) : heard,
      };
    }),
  splice: fc.tuple(tie("edit"), fc.boolean(), tie("edit")).map(([a, aligned, b]) => ({
    text: `(${a.text} ${aligned ? "++" : "+"} ${b.text})`,
    frames: [...a.frames, ...b.frames],
    sound: [...(aligned ? padded(a.sound, 4 * a.frames.length) : a.sound), ...b.sound],
  })),
}));

test("any edit of trims and splices gives the frames and samples of the same edit on lists", () => {
  fc.assert(
    fc.property(edit, ({ text, frames, sound }) => {
      const check = ({ video, audio, planes }) => {
        expect(range(video.frames).map((n) => planes(n)[0][0])).toEqual(frames);
        expect([...audio.read(0, audio.samples)]).toEqual(sound);
      };
      withScript(text, check, { given: { Counter } });
    }),
    { numRuns: 200 },
  );
});

test.each([
  ["Trim(5, 0)", 15],
  ["Trim(5, 3)", 1],
  ["Trim(99, 120)", 1],
  ["Trim(0, end=0)", 1],
  ["Trim(3, length=0)", 0],
])("%s keeps %i frames", (call, frames) =>
  expect(evaluate(`Counter.${call}`, { given: { Counter } }).video.frames).toBe(frames),
);

test.each([
  [
    "one line",
    range(10_000)
      .map((i) => `c.Trim(${i % 20}, -1)`)
      .join(" ++ "),
  ],
  ["a loop", "r = c.Trim(0, -1) for (i = 1, 9999) { r = r ++ c.Trim(i % 20, -1) } r"],
])("10,000 trims in %s load quickly, and finding a frame does not walk through them", (_, script) => {
  const start = process.cpuUsage();
  withScript(
    `c = Counter\n${script}`,
    ({ video, planes }) => {
      expect([0, 4321, 9999].map((n) => planes(n)[0][0])).toEqual([0, 1, 19]);
      // At 10,000 steps a frame, this would take many times the limit.
      for (let n = 0; n < 200_000; n++) video.parity((n * 7919) % 10_000);
    },
    { given: { Counter } },
  );
  expect(process.cpuUsage(start).user).toBeLessThan(2_000_000);
});

test("sound of different types is spliced as float", () => {
  const { audio } = evaluate('Counter + Counter.BlankClip(sample_type="8bit")', { given: { Counter } });
  expect([...audio.read(69, 2)]).toEqual([70 / 32_768, 0]);
});

test.each([
  ["BlankClip() ++ BlankClip(width=2)", /differ in size \(640x480 and 2x480\)/],
  ["BlankClip() + BlankClip(fps=25)", /differ in frame rate/],
  ["BlankClip() + BlankClip(audio_rate=0)", /only the first clip has audio/],
  ["c = BlankClip() for (i = 1, 40) { c = c ++ c }", /a clip may have 0 to 2147483647 frames/],
])("%s is refused", (script, message) => expect(() => evaluate(script)).toThrow(message));

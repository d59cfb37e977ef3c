import { Audio } from "@framefarm/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, withScript } from "../../../../tests/support/scripts.ts";

const upTo = (length) => [...Array(length).keys()];
const hasTopFirst = (n) => n % 3 === 0;

/** 10 frames that show their numbers, with 2 stereo samples each: sample i is i + 1 on the left, negated on the right. */
const numbered = clipOf("Y8", 1, 1, (_x, _y, _plane, n) => n, 10);
const stereo = (i) => [i + 1, -i - 1];
const sound = Int16Array.from(upTo(20).flatMap(stereo));
const fill = (into, start) => into.set(sound.subarray(2 * start, 2 * start + into.length));
const given = {
  Ten: numbered
    .withVideo(numbered.video.with({ parity: hasTopFirst }))
    .withAudio(new Audio({ rate: 50, channels: 2, samples: 20, sampleType: "16bit", fill })),
};

/** The sound is read in blocks of 3, which end neither with frames nor with loops. */
function expectOrder(script, frames, samples) {
  const check = ({ video, audio, planes }) => {
    expect(upTo(video.frames).map((n) => [planes(n)[0][0], video.parity(n)])).toEqual(
      frames.map((n) => [n, hasTopFirst(n)]),
    );
    const heard = upTo(Math.ceil(audio.samples / 3)).flatMap((block) => [...audio.read(3 * block, 3)]);
    expect(heard.slice(0, 2 * audio.samples)).toEqual(samples.flatMap(stereo));
  };
  withScript(script, check, { given });
}

test("Reverse turns frames, parities and samples round, but not channels", () => {
  expectOrder("Ten.Reverse()", upTo(10).reverse(), upTo(20).reverse());
});

test("Loop repeats a section of picture and sound", () => {
  fc.assert(
    fc.property(fc.nat(4), fc.nat(9), fc.nat(12), (times, start, more) => {
      const section = upTo(10).slice(start, start + more + 1);
      const frames = [...upTo(start), ...upTo(times).flatMap(() => section), ...upTo(10).slice(start + more + 1)];
      const samples = frames.flatMap((n) => [2 * n, 2 * n + 1]);
      expectOrder(`Ten.Loop(${times}, ${start}, ${start + more})`, frames, samples);
    }),
  );
});

test("Loop without a count goes on for ten million frames", () => {
  const last = ({ video, audio, planes }) => [video.frames, planes(9_999_999)[0][0], [...audio.read(19_999_998, 1)]];
  expect(withScript("Ten.Loop(start=2, end=4)", last, { given })).toEqual([10_000_000, 3, stereo(6)]);
});

test("Loop repeats all of a sound without a picture", () => {
  const { audio } = evaluate("Ten.KillVideo().Loop(3)", { given });
  expect([...audio.read(0, audio.samples)]).toEqual([...sound, ...sound, ...sound]);
});

test("Loop of a section shorter than a sample keeps the sound's length", () => {
  const { audio } = evaluate("Ten.AssumeFPS(1000).Loop(50, 0, 0)", { given });
  expect(audio.read(0, audio.samples)).toHaveLength(40);
});

test.each([
  ["SelectEven()", [0, 2, 4, 6, 8], 25, 2],
  ["SelectOdd()", [1, 3, 5, 7, 9], 25, 2],
  ["SelectEvery(4)", [0, 4, 8], 25, 4],
  ["SelectEvery(5, 4, 1, 1)", [4, 1, 1, 9, 6, 6], 15, 1],
  ["SelectEvery(4, 3, 0)", [3, 0, 7, 4, 9, 8], 25, 2],
  ["SelectEvery(5, -1)", [0, 4, 9], 5, 1],
  ["Trim(0, -1, false).AudioDub(Ten).SelectOdd()", [0], 25, 2],
  ["SelectEven().Interleave(Ten.SelectOdd())", upTo(10), 25, 1],
  ["Interleave(Ten.Trim(7, 8))", upTo(10).flatMap((n) => (n === 9 ? [9] : [n, n === 0 ? 7 : 8])), 50, 1],
])("%s picks frames and leaves the sound", (call, frames, num, den) => {
  expectOrder(`Ten.${call}`, frames, upTo(20));
  expect(evaluate(`Ten.${call}`, { given }).video.fps).toEqual({ num, den });
});

test("a frame rate whose terms outgrow 31 bits is rounded", () => {
  const { fps } = evaluate("Ten.AssumeFPS(2000000001, 1000000007).SelectEvery(7)", { given }).video;
  expect(fps.num / fps.den).toBeCloseTo(2 / 7, 7);
});

test.each([
  ["Ten.SelectEvery(0)", /step_size must be at least 1/],
  ["Ten.Loop(2000000000)", /a clip may have 0 to 2147483647 frames/],
  ["Ten.KillVideo().Loop(2, end=3)", /the clip has no video/],
  ["Interleave(Ten, BlankClip())", /differ in size or pixel type \(1x1 Y8 and 640x480 RGB32\)/],
])("%s is refused", (script, message) => expect(() => evaluate(script, { given })).toThrow(message));

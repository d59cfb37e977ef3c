import { Audio, Clip } from "@framefarm/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, withScript } from "../../../../tests/support/scripts.ts";

const levels = (text, given) =>
  withScript(text, ({ video, planes }) => Array.from({ length: video.frames }, (_, n) => planes(n)[0][0]), { given });
const steady = (value, samples) =>
  new Clip(
    undefined,
    new Audio({ rate: 24, channels: 2, samples, sampleType: "16bit", fill: (into) => into.fill(value) }),
  );

test.each([
  ["Dissolve(A, B, 3)", [200, 175, 150, 125, 100]],
  ["Dissolve(A, B, 0)", [200, 200, 200, 200, 100, 100, 100, 100]],
  ["A.FadeOut0(3, colors=[0])", [200, 150, 100, 50]],
  ["A.FadeIn(3, colors=[0])", [0, 50, 100, 150, 200]],
  ["A.FadeIO2(1, color_yuv=$500000)", [80, 80, 140, 200, 200, 140, 80, 80]],
  ["(A.Trim(0, -1) + B.Trim(0, -1)).ConvertFPS(100)", [200, 175, 150, 125, 100, 100, 100, 100]],
])("%s", (text, expected) => {
  expect(levels(text, { A: clipOf("Y8", 1, 1, () => 200, 4), B: clipOf("Y8", 1, 1, () => 100, 4) })).toEqual(expected);
});

test("sound crosses over in a line, wherever a read starts and ends", () => {
  const expected = [400, 400, 400, 300, 200, 100, 0, 0, 0].flatMap((value) => [value, value]);
  const { audio } = evaluate("Dissolve(A, B, 5)", { given: { A: steady(400, 7), B: steady(0, 7) } });
  expect(audio.samples).toBe(9);
  fc.assert(
    fc.property(fc.nat(9), fc.nat(9), (a, b) => {
      const [from, to] = [Math.min(a, b), Math.max(a, b)];
      expect([...audio.read(from, to - from)]).toEqual(expected.slice(2 * from, 2 * to));
    }),
  );
});

test("with a zone, ConvertFPS switches frames part of the way down", () => {
  const given = { A: clipOf("YUY2", 2, 4, (_x, _y, _plane, n) => 10 * n, 4) };
  const rows = withScript("A.ConvertFPS(25, 2, zone=0)", ({ planes }) => [...planes(1)[1]], { given });
  expect(rows).toEqual([20, 20, 30, 30]);
});

test.each([
  ["Dissolve(last, KillAudio(), 2)", /only the first clip has audio/],
  ["FadeIn(-1)", /num_frames must be at least 0/],
  ["ConvertFPS(10)", /at least 16.0000/],
  ["ConvertFPS(30, zone=4)", /zone needs YUY2/],
])("%s is refused", (call, message) => {
  expect(() => evaluate(`BlankClip()\n${call}`)).toThrow(message);
});

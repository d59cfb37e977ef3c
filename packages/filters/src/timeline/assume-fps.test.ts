import { expect, test } from "vitest";
import { evaluate } from "../../../../tests/support/scripts.ts";

test.each([
  ["50, 2", 25, 1],
  ["23.976", 2997, 125],
  ["24000. / 1001", 24_000, 1001],
  ["12000. / 1001", 12_000, 1001],
  ['"NTSC_double"', 60_000, 1001],
  ["ColorBars()", 30_000, 1001],
])("AssumeFPS(%s)", (args, num, den) =>
  expect(evaluate(`BlankClip().AssumeFPS(${args})`).video.fps).toEqual({ num, den }),
);

test("sync_audio changes the sample rate with the frame rate", () => {
  expect(evaluate("BlankClip(audio_rate=48000).AssumeFPS(25, sync_audio=true)").audio).toMatchObject({
    rate: 50_000,
    samples: 480_000,
  });
});

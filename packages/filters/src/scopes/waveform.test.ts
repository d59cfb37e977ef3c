import { Audio } from "@framefarm/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, withScript } from "../../../../tests/support/scripts.ts";

const WIDTH = 30;

/** The green plane of frame 1, row by row, over a picture of level 64 that is 12 high. A frame has 40 samples. */
function graph(args, channels, level) {
  const fill = (into, start) => into.set(into.map((_, i) => level(start + Math.floor(i / channels), i % channels)));
  const audio = new Audio({ rate: 1000, channels, samples: 120, sampleType: "float", fill });
  const given = { Source: clipOf("RGBP", WIDTH, 12, () => 64, 3).withAudio(audio) };
  const [green] = withScript(`Source().Waveform(${args})`, ({ planes }) => planes(1), { given });
  return Array.from({ length: green.length / WIDTH }, (_, y) => [...green.subarray(y * WIDTH, (y + 1) * WIDTH)]);
}
const column = (rows, x) => rows.map((row) => row[x]);

test("each channel has a lane at the foot of the dimmed picture, with positive levels upwards", () => {
  const rows = graph("height=0.5", 2, (_, channel) => (channel === 0 ? 1 : -1));
  expect(column(rows, 5)).toEqual([64, 64, 64, 64, 64, 64, 255, 24, 24, 24, 24, 255]);
});

test("the frames on either side are darker, and marks divide them", () => {
  const rows = graph("window=1, height=5, under=true, marks=true", 1, (i) => Math.floor(i / 40) - 1).slice(12);
  expect([5, 15, 25].map((x) => column(rows, x))).toEqual([
    [0, 0, 0, 0, 160],
    [0, 0, 255, 0, 0],
    [160, 0, 0, 0, 0],
  ]);
  expect(column(rows, 10)).toEqual([112, 112, 255, 112, 112]);
});

test("a smoothed trace has its centre at the zoomed level", () => {
  fc.assert(
    fc.property(fc.integer({ min: -50, max: 50 }), (percent) => {
      const inks = column(graph("height=21, under=true, zoom=2, aa=true", 1, () => percent / 100).slice(12), 3);
      const total = inks.reduce((sum, ink) => sum + ink);
      expect(inks.reduce((sum, ink, y) => sum + ink * y, 0) / total).toBeCloseTo(10 - percent / 5, 1);
    }),
    { numRuns: 10 },
  );
});

test("no sound, or too much of it, is an error", () => {
  expect(() => evaluate("BlankClip(audio_rate=0).Waveform()")).toThrow(/has no audio/);
  expect(() => evaluate("BlankClip(fps=1).Waveform(10000)")).toThrow(/reduce window/);
});

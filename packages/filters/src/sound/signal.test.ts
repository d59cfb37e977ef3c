import { bytesOf } from "@framefarm/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folderWith } from "../../../../tests/support/folders.ts";
import { evaluate, withScript } from "../../../../tests/support/scripts.ts";
import { samplesOf } from "../../../../tests/support/sound.ts";

/** The largest distance of a script's last channel from a sine, away from its ends. */
function errorFrom(script, cyclesPerSample, level = 1, options = {}) {
  const use = ({ audio }) => {
    const samples = audio.toFloat().read(0, audio.samples);
    let worst = 0;
    for (let i = 5000; i < audio.samples - 5000; i++) {
      const expected = level * Math.sin(2 * Math.PI * cyclesPerSample * i);
      worst = Math.max(worst, Math.abs(samples[(i + 1) * audio.channels - 1] - expected));
    }
    expect(audio.samples).toBeGreaterThan(11_000);
    return worst;
  };
  return withScript(script, use, options);
}

test.each([
  ["Tone(4, 1000).ResampleAudio(44100)", 44_100, 1e-4],
  ["Tone(4, 1000, 8000, 11).ResampleAudio(11025)", 11_025, 1e-4],
  ["Tone(4, 1000, 48000, 1).ConvertAudioTo16bit.ResampleAudio(8000)", 8000, 2e-4],
  ["Tone(4, 1000, 48000, 1).ResampleAudio(48000000, 1001)", 48_000_000 / 1001, 1e-4],
  ["Tone(1, 1000, 48000, 1).ResampleAudio(2000000011, 45007)", 2_000_000_011 / 45_007, 1e-4],
  ["Tone(4, 1000, 44100, 1).SSRC(48000)", 48_000, 1e-5],
  ["Tone(1, 1000, 48000, 1).SSRC(44101, fast=false)", 44_101, 1e-5],
])("%s is the same sine at the new rate", (script, rate, tolerance) => {
  expect(errorFrom(script, 1000 / rate)).toBeLessThan(tolerance);
});

test.each(["ResampleAudio", "SSRC"])("%s removes what the new rate cannot hold", (filter) => {
  expect(errorFrom(`Tone(1, 22300, 48000, 1).${filter}(44100)`, 0, 0)).toBeLessThan(1e-4);
});

test("SSRC keeps 20 kHz at 44.1 kHz", () => {
  expect(errorFrom("Tone(1, 20000, 48000, 1).SSRC(44100)", 20_000 / 44_100)).toBeLessThan(1e-4);
});

test.each([
  ["ResampleAudio(44100)", { rate: 44_100, samples: 12, sampleType: "16bit" }],
  ["ResampleAudio(32001, 2)", { rate: 16_001, samples: 4, sampleType: "16bit" }],
  ["SSRC(16000)", { rate: 16_000, samples: 5, sampleType: "float" }],
  ["TimeStretch(tempo=200, pitch=50)", { rate: 48_000, samples: 6, sampleType: "float" }],
  ["TimeStretch(rate_n=1, rate_d=2)", { rate: 48_000, samples: 26, sampleType: "float" }],
])("13 samples through %s", (call, expected) => {
  expect(evaluate(`Tone(13.0 / 48000).ConvertAudioTo16bit.${call}`).audio).toMatchObject(expected);
});

test.each([
  ["tempo=150", 440],
  ["pitch=150, quickseek=true, aa=12", 660],
  ["rate=50, aa=0", 220],
  ["tempo_n=2, tempo_d=3, pitch_n=2, sequence=60, seekwindow=20, overlap=10", 880],
])("TimeStretch(%s) makes 440 Hz into %d Hz", (args, frequency) => {
  const second = samplesOf(`Tone(3, 440, 16000, 1).TimeStretch(${args}).AudioTrim(0.5, 1.5)`);
  const rises = second.filter((value, i) => value >= 0 && second[i - 1] < 0).length;
  expect(Math.abs(rises - frequency)).toBeLessThanOrEqual(2);
});

test.each([
  [40, 6],
  [440, -20],
  [620, 3],
  [20_000, 0],
])("SuperEQ changes %d Hz by %d dB, without delay", (frequency, decibels) => {
  const folder = folderWith({ "a.feq": "6\r\n0\r\n0\r\n0\r\n0\r\n0\r\n-20\r\n3\r\n" });
  for (const bands of ["6, 0, 0, 0, 0, 0, -20, 3", '"a.feq"']) {
    const script = `Tone(1.5, ${frequency}).SuperEQ(${bands})`;
    expect(errorFrom(script, frequency / 48_000, 10 ** (decibels / 20), { folder })).toBeLessThan(1e-3);
  }
});

test.each(["ResampleAudio(11025)", "SSRC(7000)", "TimeStretch(90, pitch=110)", "SuperEQ(3, -3)"])(
  "%s gives the same samples in any order of reading",
  (call) => {
    // Longer than the blocks that are kept in memory.
    const script = `Tone(120, 0, 8000, 1, "noise").${call}`;
    const whole = withScript(script, ({ audio }) => audio.read(0, audio.samples));
    const reads = fc.tuple(fc.nat(whole.length - 3000), fc.nat(3000));
    withScript(script, ({ audio }) => {
      const same = ([start, count]) =>
        Buffer.compare(bytesOf(audio.read(start, count)), bytesOf(whole.subarray(start, start + count))) === 0;
      fc.assert(fc.property(reads, same), { numRuns: 30 });
    });
  },
);

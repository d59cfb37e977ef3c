import { SAMPLE_TYPES } from "@framefarm/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate, withScript } from "../../../../tests/support/scripts.ts";
import { samplesOf, soundOf } from "../../../../tests/support/sound.ts";

const shorts = (channels, ...values) => soundOf("16bit", channels, values);

test.each([
  ["8bit", [0, 0, 128, 128, 192, 255, 255, 128]],
  ["16bit", [-32768, -32768, -1, 0, 16384, 32767, 32767, 0]],
  ["24bit", [-(2 ** 31), -(2 ** 31), -98304, 0, 2 ** 30, 2 ** 31 - 256, 2 ** 31 - 256, 0]],
  ["32bit", [-(2 ** 31), -(2 ** 31), -98304, 0, 2 ** 30, 2 ** 31 - 1, 2 ** 31 - 1, 0]],
])("floats become %s clipped, and rounded towards zero", (type, expected) => {
  const a = soundOf("float", 1, [-3, -1, -1.5 / 32768, 0, 0.5, 1, Infinity, NaN]);
  expect(samplesOf(`a().ConvertAudioTo${type}`, { a })).toEqual(expected);
});

test("integers lose their low bits", () => {
  expect(samplesOf("a().ConvertAudioTo8bit", { a: shorts(1, -1, 255, 256, -32768) })).toEqual([127, 128, 129, 0]);
});

test("8-bit sound survives any chain of types", () => {
  const bytes = fc.array(fc.nat(255), { minLength: 1 });
  fc.assert(
    fc.property(bytes, fc.array(fc.constantFrom(...SAMPLE_TYPES)), (values, types) => {
      const chain = [...types, "8bit"].map((type) => `.ConvertAudioTo${type}`).join("");
      expect(samplesOf(`a()${chain}`, { a: soundOf("8bit", 1, values) })).toEqual(values);
    }),
    { numRuns: 25 },
  );
});

test.each([
  ["a().ConvertAudio(18, 8)", [100, -200, 30000, 7]],
  ["a().ConvertAudio(16, 8)", [100, -200, 30000, 7].map((value) => value * 65536)],
  ["a().Amplify(2, -0.5)", [200, 100, 32767, -3]],
  ["a().AmplifydB(20)", [1000, -2000, 32767, 70]],
  ["a().ConvertAudioTo24bit.Amplify(32768)", [100, -200, 30000, 7]],
  ["a().ConvertAudioTo32bit.Amplify(2).ConvertAudioTo16bit", [200, -400, 32767, 14]],
  ["MixAudio(a(), b().GetChannel(1, 1), 0.25)", [31, -44, 7500, 2]],
  ["MixAudio(a(), a().ConvertAudioToFloat, 1, 1)", [200, -400, 32767, 14]],
  ["a().GetChannels(2, 1, 2)", [-200, 100, -200, 7, 30000, 7]],
  ["a().GetLeftChannel", [100, 30000]],
  ["b().GetRightChannel", [8]],
  ["MergeChannels(a(), b().ConvertAudioToFloat)", [100, -200, 8, 30000, 7, 0]],
  ["MonoToStereo(b(), a())", [8, -200]],
  ["a().ConvertToMono", [-50, 15004]],
  ["a().DelayAudio(1.0 / 8000)", [0, 0, 100, -200, 30000, 7]],
  ["a().DelayAudio(-1e300)", []],
  ["a().AssumeSampleRate(1).AudioTrim(1, 0).EnsureVBRMP3Sync", [30000, 7]],
  ["a().AssumeSampleRate(1).AudioTrim(0, -1)", [100, -200]],
  ["a().AudioTrim(0, end=0)", []],
  ['Tone(1, 1, 8, 1, "triangle", 2)', [0, 1, 2, 1, 0, -1, -2, -1]],
  ['Tone(1, 1, 4, 1, "square")', [1, 1, 1, -1]],
  ['Tone(1, 1, 4, 1, "sawtooth")', [-1, -0.5, 0, 0.5]],
])("%s", (script, expected) => {
  expect(samplesOf(script, { a: shorts(2, 100, -200, 30000, 7), b: shorts(1, 8) })).toEqual(expected);
});

test("silence that is added to 8-bit sound is 128", () => {
  const a = soundOf("8bit", 1, [5], 1);
  expect(samplesOf("MergeChannels(a().DelayAudio(1), a())", { a })).toEqual([128, 5, 5, 128]);
});

test("AudioTrim keeps enough frames for its sound", () => {
  const { video, audio } = evaluate("BlankClip(100, fps=25, audio_rate=8000).AudioTrim(1, length=0.5)");
  expect([video.frames, audio.samples]).toEqual([13, 4000]);
});

test("noise is even, uncorrelated, and the same wherever reading starts", () => {
  withScript('Tone(1, channels=1, type="noise")', ({ audio }) => {
    const all = audio.read(0, audio.samples);
    const mean = (term) => all.reduce((sum, value, i) => sum + term(value, i), 0) / all.length;
    expect(mean((value) => value)).toBeCloseTo(0, 1.5);
    expect(mean((value) => value ** 2)).toBeCloseTo(1 / 3, 1.5);
    expect(mean((value, i) => value * all.at(i - 1))).toBeCloseTo(0, 1.5);
    expect(audio.read(777, 50)).toEqual(all.slice(777, 827));
  });
});

test.each([
  ["Tone().GetChannel(3)", "GetChannel: channels must be from 1 to 2 (got 3)"],
  ["MergeChannels(Tone(), Tone(samplerate=8000))", "one sample rate (got 48000 and 8000)"],
  ["MixAudio(Tone(), Tone(channels=1))", "as many channels as clip1, 2 (got 1)"],
  ["Tone().ConvertAudio(0, 3)", "prefered_type must be one of 1 (8bit)"],
  ["Tone().AudioTrim(2, end=1)", "end must not be before the start"],
  ["Tone().DelayAudio(1e300)", "the sound is too long"],
  ["Tone().ResampleAudio(100)", "the new rate must be from 187.5"],
  ["Tone().TimeStretch(tempo=0)", "tempo must be from 4 to 2500"],
  ["Tone().TimeStretch(pitch_n=100)", "pitch_n / pitch_d must be from 0.04 to 25"],
  ["Tone().TimeStretch(aa=6)", "aa must be a multiple of 4"],
  ["Tone(channels=17).TimeStretch(110)", "16 channels at most"],
])("%s is refused", (script, message) => {
  expect(() => evaluate(script)).toThrow(message);
});

import { type Audio, audioClip, clip, defineFilter, FULL_SCALE, type SampleBlock } from "@framefarm/core";
import { Fault, float, optional, repeated } from "@framefarm/script";
import { as16BitOrFloat, changeSound } from "./sample-types.ts";

/** AviSynth scales integer samples by multiples of 2^-17. */
const GAIN_STEPS = 2 ** 17;

/** So that a factor, and its product with any integer sample, is finite as a 32-bit float. */
export const GAIN_RANGE = { min: -1e20, max: 1e20 } as const;

function gainFor({ sampleType }: Audio, gain: number): number {
  return sampleType === "float" ? Math.fround(gain) : Math.round(gain * GAIN_STEPS) / GAIN_STEPS;
}

const clipped = (value: number, full: number): number => Math.max(-full, Math.min(Math.floor(value + 0.5), full - 1));

/**
 * Scales 16-bit, 32-bit or float sound; floats are not clipped. The last gain serves the remaining channels.
 * `gains` is not called before sound is read.
 */
export function amplified(audio: Audio, gains: () => readonly number[]): Audio {
  const { channels, sampleType } = audio;
  const full = FULL_SCALE[sampleType];
  const fill = (into: SampleBlock, start: number): void => {
    const given = gains();
    audio.fill(into, start);
    for (let channel = 0; channel < channels; channel++) {
      const gain = gainFor(audio, given[Math.min(channel, given.length - 1)] ?? 1);
      if (sampleType === "float") for (let i = channel; i < into.length; i += channels) into[i] = (into[i] ?? 0) * gain;
      else for (let i = channel; i < into.length; i += channels) into[i] = clipped((into[i] ?? 0) * gain, full);
    }
  };
  return audio.with({ fill });
}

const amplifier =
  (gains: readonly number[]) =>
  (audio: Audio): Audio =>
    amplified(audio.sampleType === "32bit" ? audio : as16BitOrFloat(audio), () => gains);

export const amplify = defineFilter({
  name: "Amplify",
  summary: "Multiplies each channel by its factor; the last serves the rest. 8-bit and 24-bit sound becomes float.",
  params: { clip: clip(), amounts: repeated(float(GAIN_RANGE)) },
  create: ({ clip, amounts }) => changeSound(clip, amplifier(amounts)),
});

export const amplifyDb = defineFilter({
  name: "AmplifydB",
  summary: "Amplify, with gains in decibels.",
  params: { clip: clip(), amounts: repeated(float({ max: 400 })) },
  create: ({ clip, amounts }) => changeSound(clip, amplifier(amounts.map((decibels) => 10 ** (decibels / 20)))),
});

export const mixAudio = defineFilter({
  name: "MixAudio",
  summary: "Adds the sound of two clips, for the length of the first. By default the factors add up to 1.",
  params: {
    clip1: audioClip(),
    clip2: audioClip(),
    clip1_factor: optional(float(GAIN_RANGE), 0.5),
    clip2_factor: optional(float(GAIN_RANGE)),
  },
  create: ({ clip1, clip2, clip1_factor, clip2_factor = 1 - clip1_factor }) => {
    const first = as16BitOrFloat(clip1.audio);
    const second = clip2.audio.convertedTo(first.sampleType);
    if (second.rate !== first.rate)
      throw new Fault(`clip2 must have clip1's sample rate, ${first.rate} (got ${second.rate}); use ResampleAudio`);
    if (second.channels !== first.channels) {
      throw new Fault(
        `clip2 must have as many channels as clip1, ${first.channels} (got ${second.channels}); use GetChannel or ConvertToMono`,
      );
    }
    const [firstGain, secondGain] = [gainFor(first, clip1_factor), gainFor(first, clip2_factor)];
    const floats = first.sampleType === "float";
    const fill = (into: SampleBlock, start: number): void => {
      first.fill(into, start);
      const other = second.read(start, into.length / first.channels);
      for (let i = 0; i < into.length; i++) {
        const a = (into[i] ?? 0) * firstGain;
        const b = (other[i] ?? 0) * secondGain;
        into[i] = floats ? Math.fround(a) + Math.fround(b) : clipped(a + b, FULL_SCALE["16bit"]);
      }
    };
    return clip1.withAudio(first.with({ fill }));
  },
});

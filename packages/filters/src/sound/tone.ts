import { AUDIO_LIMITS, Audio, Clip, defineFilter, type SampleBlock } from "@framefarm/core";
import { choice, float, int, optional } from "@framefarm/script";
import { GAIN_RANGE } from "./gain.ts";
import { samplesIn } from "./timing.ts";

/** A hash of the sample's number, so that every worker hears the same noise. */
function noiseAt(sample: number): number {
  let bits = Math.imul(Math.floor(sample / 2 ** 32) + 1, 0x9e3779b9) ^ sample;
  for (let round = 0; round < 3; round++) bits = Math.imul(bits ^ (bits >>> 16), 0x45d9f3b);
  return (bits ^ (bits >>> 16)) / 2 ** 31;
}

const TYPES = ["Sine", "Noise", "Square", "Triangle", "Sawtooth", "Silence"] as const;

/** `phase` runs from 0 to 1. */
const WAVES: Record<(typeof TYPES)[number], (phase: number, sample: number) => number> = {
  Sine: (phase) => Math.sin(2 * Math.PI * phase),
  Noise: (_, sample) => noiseAt(sample),
  Square: (phase) => (phase <= 0.5 ? 1 : -1),
  Triangle: (phase) => 1 - 4 * Math.abs(((phase + 0.25) % 1) - 0.5),
  Sawtooth: (phase) => 2 * phase - 1,
  Silence: () => 0,
};

export const tone = defineFilter({
  name: "Tone",
  summary: "Float sound without a picture, `length` seconds long and alike in all channels.",
  params: {
    length: optional(float({ min: 0 }), 10),
    frequency: optional(float({ min: -1e9, max: 1e9 }), 440),
    samplerate: optional(int({ min: 1, max: AUDIO_LIMITS.rate }), 48_000),
    channels: optional(int({ min: 1, max: AUDIO_LIMITS.channels }), 2),
    type: optional(choice(TYPES), "Sine"),
    level: optional(float(GAIN_RANGE), 1),
  },
  create: ({ length, frequency, samplerate: rate, channels, type, level }) => {
    const wave = WAVES[type];
    const gain = Math.fround(level);
    const fill = (into: SampleBlock, start: number): void => {
      for (let i = 0, sample = start; i < into.length; sample++) {
        const cycles = (frequency * sample) / rate;
        const value = Math.fround(wave(cycles - Math.floor(cycles), sample)) * gain;
        for (let channel = 0; channel < channels; channel++) into[i++] = value;
      }
    };
    const samples = samplesIn(length, rate);
    return new Clip(undefined, new Audio({ rate, channels, samples, sampleType: "float", fill }));
  },
});

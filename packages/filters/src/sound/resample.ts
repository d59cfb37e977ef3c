import {
  AUDIO_LIMITS,
  type Audio,
  audioClip,
  clip,
  defineFilter,
  type Fraction,
  FULL_SCALE,
  fraction,
  type SampleBlock,
  simplestBetween,
} from "@framefarm/core";
import { addon, type Resampling } from "@framefarm/native";
import { bool, Fault, int, optional } from "@framefarm/script";
import { fillFromBlocks, readFloats } from "./blocks.ts";
import { changeSound } from "./sample-types.ts";

type LowPass = Pick<Resampling, "taps" | "cutoff" | "kaiserBeta">;

const LOW_PASSES = {
  plain: { taps: 64, cutoff: 0.91, kaiserBeta: 9 },
  sharp: { taps: 192, cutoff: 0.96, kaiserBeta: 12 },
  sharpest: { taps: 512, cutoff: 0.98, kaiserBeta: 15 },
} as const;

/** swresample counts in 1024ths of an input sample, in 30 bits. */
const LARGEST_TERM = 2 ** 20;
/** The filter grows with the ratio. */
const LARGEST_RATIO = 256;
const BLOCK = 2 ** 17;

function withSmallTerms(exact: Fraction): Fraction {
  const value = exact.num / exact.den;
  let ratio = exact;
  for (let error = 1e-13; Math.max(ratio.num, ratio.den) > LARGEST_TERM; error *= 2)
    ratio = simplestBetween(value * (1 - error), value * (1 + error));
  return ratio;
}

/** Float sound at `numerator / denominator` samples a second, which is rounded for the track's label only. */
function resampled(source: Audio, numerator: number, denominator: number, samples: number, lowPass: LowPass): Audio {
  const wanted = numerator / denominator;
  const lowest = Math.max(1, source.rate / LARGEST_RATIO);
  const highest = Math.min(source.rate * LARGEST_RATIO, AUDIO_LIMITS.rate);
  if (wanted < lowest || wanted > highest)
    throw new Fault(`the new rate must be from ${lowest} to ${highest} for sound at ${source.rate} Hz (got ${wanted})`);

  const audio = source.toFloat();
  const { channels } = audio;
  const { num: to, den: from } = withSmallTerms(fraction(numerator, BigInt(denominator) * BigInt(audio.rate)));
  // Input and output samples coincide once a period, so a block of whole periods can be computed on its own.
  const reach = Math.ceil((lowPass.taps / lowPass.cutoff) * Math.max(1, from / to));
  const lead = Math.ceil(reach / from);
  const periods = Math.max(Math.ceil(BLOCK / Math.max(from, to)), lead);
  const fill = fillFromBlocks(channels, periods * to, (index) => {
    const input = readFloats(audio, (index * periods - lead) * from, (lead + periods) * from + reach);
    const output = addon().resampleSound({ ...lowPass, channels, from, to }, input);
    return output.subarray(lead * to * channels, (lead + periods) * to * channels);
  });
  return audio.with({ rate: Math.round(wanted), samples, fill });
}

/** Unlike a conversion, it rounds to the nearest. */
function roundedTo16Bit(audio: Audio): Audio {
  const full = FULL_SCALE["16bit"];
  const fill = (into: SampleBlock, start: number): void => {
    const block = readFloats(audio, start, into.length / audio.channels);
    for (let i = 0; i < into.length; i++)
      into[i] = Math.max(-full, Math.min(Math.floor((block[i] ?? 0) * full + 0.5), full - 1));
  };
  return audio.with({ sampleType: "16bit", fill });
}

const term = int({ min: 1, max: 2 ** 31 - 1 });

export const resampleAudio = defineFilter({
  name: "ResampleAudio",
  summary: "Changes the sample rate to a whole number or a fraction. Sound that is not 16-bit becomes float.",
  params: { clip: clip(), new_rate_numerator: term, new_rate_denominator: optional(term, 1) },
  create: ({ clip, new_rate_numerator: numerator, new_rate_denominator: denominator }) =>
    changeSound(clip, (audio) => {
      const keep16Bit = audio.sampleType === "16bit";
      if (numerator === denominator * audio.rate) return keep16Bit ? audio : audio.toFloat();
      const divisor = BigInt(denominator) * BigInt(audio.rate);
      const samples = Number((BigInt(audio.samples) * BigInt(numerator) + divisor / 2n) / divisor);
      const floats = resampled(audio, numerator, denominator, samples, LOW_PASSES.plain);
      return keep16Bit ? roundedTo16Bit(floats) : floats;
    }),
});

export const ssrc = defineFilter({
  name: "SSRC",
  summary: "Changes the sample rate with a steep filter, and a steeper one without `fast`. The sound becomes float.",
  params: { clip: audioClip(), samplerate: int({ min: 1, max: AUDIO_LIMITS.rate }), fast: optional(bool(), true) },
  create: ({ clip, samplerate, fast }) =>
    changeSound(clip, (audio) => {
      if (samplerate === audio.rate) return audio.toFloat();
      const samples = Number(
        (BigInt(audio.samples) * BigInt(samplerate) + BigInt(audio.rate - 1)) / BigInt(audio.rate),
      );
      return resampled(audio, samplerate, 1, samples, fast ? LOW_PASSES.sharp : LOW_PASSES.sharpest);
    }),
});

import {
  type Audio,
  type AudioClip,
  audioClip,
  type Clip,
  defineFilter,
  type Filter,
  type FilterHost,
} from "@framefarm/core";
import { addon, type Stretching } from "@framefarm/native";
import { type ArgumentsOf, bool, Fault, float, int, optional, refine } from "@framefarm/script";
import { fillFromBlocks, readFloats } from "./blocks.ts";
import { rewindable } from "./rewindable.ts";

const INPUT_BLOCK = 4096;
const OUTPUT_BLOCK = 65_536;
const PERCENT = { min: 4, max: 2500 } as const;
/** What SoundTouch can take. */
const LIMITS = { channels: 16, lowestRate: 1000, highestRate: 192_000 } as const;

/** SoundTouch needs a multiple of 8, and AviSynth allows any of 4. */
function antiAliasTaps(taps: number): number {
  if (taps % 4 !== 0) throw new Fault(`must be a multiple of 4 (got ${taps})`);
  return Math.ceil(taps / 8) * 8;
}

const tuning = {
  sequence: optional(int({ min: 0, max: 1000 })),
  seekwindow: optional(int({ min: 0, max: 1000 })),
  overlap: optional(int({ min: 1, max: 1000 })),
  quickseek: optional(bool(), false),
  aa: optional(refine(int({ min: 0, max: 128 }), antiAliasTaps)),
};

/** It has no end, as silence follows the track. */
function* stretchedBlocks(audio: Audio, settings: Stretching): Generator<Float32Array, never> {
  const stretcher = new (addon().TimeStretcher)(settings);
  let ready: Float32Array = new Float32Array();
  for (let position = 0; ; ) {
    const block = new Float32Array(OUTPUT_BLOCK * audio.channels);
    for (let filled = 0; filled < block.length; ) {
      for (; ready.length === 0; position += INPUT_BLOCK)
        ready = stretcher.push(readFloats(audio, position, INPUT_BLOCK));
      const part = ready.subarray(0, block.length - filled);
      block.set(part, filled);
      filled += part.length;
      ready = ready.subarray(part.length);
    }
    yield block;
  }
}

function stretched(
  clip: AudioClip,
  factors: Pick<Stretching, "tempo" | "rate" | "pitch">,
  { sequence, seekwindow, overlap, quickseek, aa }: ArgumentsOf<typeof tuning>,
  host: FilterHost,
): Clip {
  const audio = clip.audio.toFloat();
  const { channels, rate } = audio;
  if (channels > LIMITS.channels)
    throw new Fault(`clip may have ${LIMITS.channels} channels at most (got ${channels})`);
  if (rate < LIMITS.lowestRate || rate > LIMITS.highestRate)
    throw new Fault(`clip must have a sample rate from ${LIMITS.lowestRate} to ${LIMITS.highestRate} (got ${rate})`);
  const settings = {
    ...factors,
    channels,
    sampleRate: rate,
    sequenceMilliseconds: sequence,
    seekWindowMilliseconds: seekwindow,
    overlapMilliseconds: overlap,
    quickSeek: quickseek,
    antiAliasTaps: aa,
  };
  const blockAt = rewindable(() => stretchedBlocks(audio, settings), OUTPUT_BLOCK * channels, host);
  const samples = Math.floor(audio.samples / (factors.tempo * factors.rate));
  return clip.withAudio(audio.with({ samples, fill: fillFromBlocks(channels, OUTPUT_BLOCK, blockAt) }));
}

function ratio(name: string, numerator: number, denominator: number): number {
  const [value, lowest, highest] = [numerator / denominator, PERCENT.min / 100, PERCENT.max / 100];
  if (value >= lowest && value <= highest) return value;
  throw new Fault(`${name}_n / ${name}_d must be from ${lowest} to ${highest} (got ${numerator}/${denominator})`);
}

const percent = optional(float(PERCENT), 100);
const term = optional(int({ min: 1 }), 1);

export const timeStretch: readonly Filter[] = [
  defineFilter({
    name: "TimeStretch",
    summary: "Changes the sound's speed (`tempo`), its pitch, or both (`rate`), in percent. The sound becomes float.",
    params: { clip: audioClip(), tempo: percent, rate: percent, pitch: percent, ...tuning },
    create: ({ clip, tempo, rate, pitch, ...rest }, { host }) =>
      stretched(clip, { tempo: tempo / 100, rate: rate / 100, pitch: pitch / 100 }, rest, host),
  }),
  defineFilter({
    name: "TimeStretch",
    summary: "The same, with fractions.",
    params: {
      clip: audioClip(),
      tempo_n: term,
      tempo_d: term,
      rate_n: term,
      rate_d: term,
      pitch_n: term,
      pitch_d: term,
      ...tuning,
    },
    create: ({ clip, tempo_n, tempo_d, rate_n, rate_d, pitch_n, pitch_d, ...rest }, { host }) => {
      const factors = {
        tempo: ratio("tempo", tempo_n, tempo_d),
        rate: ratio("rate", rate_n, rate_d),
        pitch: ratio("pitch", pitch_n, pitch_d),
      };
      return stretched(clip, factors, rest, host);
    },
  }),
];

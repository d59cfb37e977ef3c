import { Fault } from "@framefarm/script";

export const SAMPLE_TYPES = ["8bit", "16bit", "24bit", "32bit", "float"] as const;
export type SampleType = (typeof SAMPLE_TYPES)[number];

/** Interleaved. 8-bit samples are unsigned, and 24-bit ones lie in the high bytes of 32. */
export type SampleBlock = Uint8Array | Int16Array | Int32Array | Float32Array;

export interface AudioInfo {
  readonly rate: number;
  readonly channels: number;
  /** The length, counting all channels of one instant as one sample. */
  readonly samples: number;
  readonly sampleType: SampleType;
  /** The speakers that the channels feed, as the bits of WAVEFORMATEXTENSIBLE; absent if unknown. */
  readonly channelMask?: number;
}

export interface AudioParts extends AudioInfo {
  /** Fills `into`, which holds silence, with the samples from `start` on. All lie within the track. */
  readonly fill: (into: SampleBlock, start: number) => void;
}

const BLOCKS = {
  "8bit": Uint8Array,
  "16bit": Int16Array,
  "24bit": Int32Array,
  "32bit": Int32Array,
  float: Float32Array,
} as const;

/** How far below silence the lowest sample of a block lies. */
export const FULL_SCALE = { "8bit": 2 ** 7, "16bit": 2 ** 15, "24bit": 2 ** 31, "32bit": 2 ** 31, float: 1 } as const;

export const AUDIO_LIMITS = { rate: 2 ** 24, channels: 64 } as const;

/** Mono, stereo, 2.1, 4.0, 5.0, 5.1, 6.1 and 7.1. */
const USUAL_CHANNEL_MASKS = [0x4, 0x3, 0xb, 0x107, 0x37, 0x3f, 0x70f, 0x63f];

/** AviSynth's guess at the speakers of so many channels; it makes none above eight. */
export function usualChannelMask(channels: number): number | undefined {
  return USUAL_CHANNEL_MASKS[channels - 1];
}

/** The sound track of a clip. Immutable. */
export class Audio implements AudioInfo {
  readonly rate: number;
  readonly channels: number;
  readonly samples: number;
  readonly sampleType: SampleType;
  readonly channelMask: number | undefined;

  constructor(private readonly parts: AudioParts) {
    for (const key of ["rate", "channels"] as const) {
      if (parts[key] >= 1 && parts[key] <= AUDIO_LIMITS[key]) continue;
      throw new Fault(`the ${key} of sound must be from 1 to ${AUDIO_LIMITS[key]} (got ${parts[key]})`);
    }
    if (!Number.isSafeInteger(parts.samples * parts.channels * 4)) throw new Fault("the sound is too long");
    this.rate = parts.rate;
    this.channels = parts.channels;
    this.samples = Math.max(0, parts.samples);
    this.sampleType = parts.sampleType;
    this.channelMask = parts.channelMask;
  }

  /** Outside the track there is silence. */
  read(start: number, count: number): SampleBlock {
    const block = new BLOCKS[this.sampleType](count * this.channels);
    if (this.sampleType === "8bit") block.fill(128);
    this.fill(block, start);
    return block;
  }

  /** Like `read`, into a block of this track's type that holds silence. */
  fill(into: SampleBlock, start: number): void {
    const from = Math.max(start, 0);
    const to = Math.min(start + into.length / this.channels, this.samples);
    if (from < to) this.parts.fill(into.subarray((from - start) * this.channels, (to - start) * this.channels), from);
  }

  /** What is not changed comes from this track, but a change of `channels` brings their usual mask. */
  with(changes: Partial<AudioParts>): Audio {
    const { channels = this.channels } = changes;
    const channelMask = channels === this.channels ? this.channelMask : usualChannelMask(channels);
    return new Audio({ ...this.parts, channelMask, fill: (into, start) => this.fill(into, start), ...changes });
  }

  /** `samples` samples from `first` on; a range that reaches outside is padded with silence. */
  slice(first: number, samples: number): Audio {
    if (first === 0 && samples === this.samples) return this;
    return this.with({ samples, fill: (into, start) => this.fill(into, first + start) });
  }

  toFloat(): Audio {
    return this.convertedTo("float");
  }

  /** As in AviSynth there is no dither: integers lose their low bits, and floats are clipped and rounded towards 0. */
  convertedTo(sampleType: SampleType): Audio {
    if (sampleType === this.sampleType) return this;
    const fill = (into: SampleBlock, start: number): void => {
      const block = this.read(start, into.length / this.channels);
      const [zero, newZero] = [silenceOf(this.sampleType), silenceOf(sampleType)];
      const full = FULL_SCALE[sampleType];
      const scale = full / FULL_SCALE[this.sampleType];
      if (sampleType === "float") {
        for (let i = 0; i < block.length; i++) into[i] = ((block[i] ?? 0) - zero) * scale;
        return;
      }
      const keptBits = sampleType === "24bit" ? ~0xff : ~0;
      const whole = this.sampleType === "float" ? Math.trunc : Math.floor;
      for (let i = 0; i < block.length; i++) {
        const value = Math.max(-full, Math.min(whole(((block[i] ?? 0) - zero) * scale), full - 1));
        into[i] = (value & keptBits) + newZero;
      }
    };
    return this.with({ sampleType, fill });
  }
}

function silenceOf(sampleType: SampleType): number {
  return sampleType === "8bit" ? 128 : 0;
}

export function bytesOf(block: ArrayBufferView): Uint8Array {
  return new Uint8Array(block.buffer, block.byteOffset, block.byteLength);
}

export interface Resampling {
  readonly channels: number;
  /** `from` samples become `to` samples. Neither is above 2^20. */
  readonly from: number;
  readonly to: number;
  /** The filter's length, in samples at the lower rate. */
  readonly taps: number;
  /** Where the gain is a half, as a share of the lower rate's Nyquist frequency. */
  readonly cutoff: number;
  readonly kaiserBeta: number;
}

/** `tempo`, `rate` and `pitch` are factors. What is absent is left to SoundTouch. */
export interface Stretching {
  readonly channels: number;
  readonly sampleRate: number;
  readonly tempo: number;
  readonly rate: number;
  readonly pitch: number;
  readonly sequenceMilliseconds?: number;
  readonly seekWindowMilliseconds?: number;
  readonly overlapMilliseconds?: number;
  readonly quickSeek: boolean;
  /** A multiple of 8; 0 for no such filter. */
  readonly antiAliasTaps?: number;
}

export interface TimeStretcher {
  /** Takes the next samples, and gives those that are ready. */
  push(samples: Float32Array): Float32Array;
}

/** Samples are interleaved. */
export interface SoundFunctions {
  readonly TimeStretcher: new (settings: Stretching) => TimeStretcher;
  /** The first samples of input and output fall at one instant. The output ends where the filter runs out of input. */
  resampleSound(settings: Resampling, samples: Float32Array): Float32Array;
  /** Gives the `taps.length - 1` fewer samples for which the filter lies wholly within the input. */
  convolveSound(taps: Float32Array, channels: number, samples: Float32Array): Float32Array;
}

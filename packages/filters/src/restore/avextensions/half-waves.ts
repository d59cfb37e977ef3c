/** A stretch of sound on one side of zero. */
export interface HalfWave {
  readonly start: number;
  end: number;
  /** -1, 1, or 0 for silence. */
  sign: number;
  /** Not negative. */
  peak: number;
  peakAt: number;
}

export interface Hysteresis {
  readonly tolerance: number;
  /** At 0 the tolerance is a share of the peak before, and at 1 of full scale. */
  readonly absoluteness: number;
}

/** Cuts one channel, which comes in blocks, where it passes zero by more than the tolerance. */
export function* halfWavesOf(
  blocks: Iterable<Float32Array>,
  { tolerance, absoluteness }: Hysteresis,
): Generator<HalfWave> {
  let wave: HalfWave | undefined;
  let [at, bias] = [0, 0];
  for (const block of blocks) {
    for (const sample of block) {
      const sign = Math.sign(sample + bias) || 0;
      if (wave?.sign !== sign) {
        bias = wave ? sign * tolerance * (absoluteness + wave.peak * (1 - absoluteness)) : 0;
        if (wave) yield wave;
        wave = { start: at, end: at, sign, peak: 0, peakAt: at };
      }
      if (sample * sign > wave.peak) {
        wave.peak = sample * sign;
        wave.peakAt = at;
      }
      wave.end = ++at;
    }
  }
  if (wave) yield wave;
}

/** Joins neighbours into one with their mean peak, until it has `most` of them or `longest` samples. Signs alternate. */
export function* joined(waves: Iterable<HalfWave>, most: number, longest: number): Generator<HalfWave> {
  let sum: HalfWave | undefined;
  let [count, signBefore] = [0, 0];
  const mean = (total: HalfWave): HalfWave => {
    signBefore = -signBefore || total.sign;
    return { ...total, sign: signBefore, peak: total.peak / count, peakAt: Math.floor(total.peakAt / count) };
  };
  for (const wave of waves) {
    if (sum && sum.sign !== 0 && wave.sign !== 0 && count < most && sum.end - sum.start < longest) {
      sum = { ...sum, end: wave.end, peak: sum.peak + wave.peak, peakAt: sum.peakAt + wave.peakAt };
      count++;
    } else {
      if (sum) yield mean(sum);
      [sum, count] = [wave, 1];
    }
  }
  if (sum) yield mean(sum);
}

import { type Fraction, fraction, simplestBetween } from "@framefarm/core";
import { type PictureDescription, PictureTrait, type VideoIndex } from "@framefarm/native";

/** In seconds. Where a clock may jump, as at a DVD's chapters or a broadcast's splices, a longer step is no hole. */
const LONGEST_HOLE = 10;
/** By AVPictureType. */
const PICTURE_TYPES = ["?", "I", "P", "B", "S", "i", "p", "b"];

/** When each frame of a video track is shown, and how it was coded. */
export class FrameTable {
  readonly frames: number;
  /** The first picture. */
  readonly picture: PictureDescription;
  readonly sampleAspect: Fraction;
  /** The container's. */
  readonly nominalRate: Fraction;
  /** A constant rate that fits the timestamps, else their average. */
  readonly rate: Fraction;
  /** Whether `rate` would show some frame half a frame or more from its time. */
  readonly variable: boolean;
  /** When frame 0 is due on the file's clock. */
  readonly startSeconds: number;
  /** From frame 0, in units of the time base; one more than there are frames. */
  private readonly ticks: Float64Array;
  private readonly tick: number;

  constructor(readonly index: VideoIndex) {
    const { times, timeBase, nominalRate } = index;
    this.frames = times.length;
    this.picture = index.picture;
    this.sampleAspect = index.sampleAspect;
    this.nominalRate =
      nominalRate.num > 0 && nominalRate.den > 0 ? fraction(nominalRate.num, nominalRate.den) : fraction(25, 1);
    this.tick = timeBase.num / timeBase.den;
    const usualStep = this.nominalRate.den / this.nominalRate.num / this.tick;
    this.ticks = steadyTicks(times, usualStep, index.clockMayJump ? LONGEST_HOLE / this.tick : Infinity);
    const firstKnown = times.findIndex((time) => !Number.isNaN(time));
    this.startSeconds = firstKnown < 0 ? 0 : (times[firstKnown] ?? 0) * this.tick - this.secondsOf(firstKnown);

    const { num, den } = this.nominalRate;
    const measured = (this.frames - 1) / this.secondsOf(this.frames - 1);
    const average = measured > 0 ? simplestBetween(measured * (1 - 1e-7), measured * (1 + 1e-7)) : this.nominalRate;
    // Film with soft pulldown states the rate of its fields' frames, and interlaced H.264 may state that of its fields.
    const candidates = [this.nominalRate, fraction(num * 4, den * 5), fraction(num, den * 2), average];
    const fitting = candidates.find((rate) => this.fits(rate));
    this.rate = fitting ?? average;
    this.variable = fitting === undefined;
  }

  /** When frame `n` is shown, counted from frame 0; `frames` gives the end. Always increasing. */
  secondsOf(n: number): number {
    return (this.ticks[n] ?? 0) * this.tick;
  }

  durationOf(n: number): Fraction {
    if (!this.variable) return { num: this.rate.den, den: this.rate.num };
    const { num, den } = this.index.timeBase;
    return fraction(Math.max(1, Math.round((this.ticks[n + 1] ?? 0) - (this.ticks[n] ?? 0))) * num, den);
  }

  /** The position of frame `n` at the container's rate, which in AVI counts dropped frames. */
  slotOf(n: number): number {
    return Math.round((this.secondsOf(n) * this.nominalRate.num) / this.nominalRate.den);
  }

  pictureType(n: number): string {
    return PICTURE_TYPES[(this.index.traits[n] ?? 0) & PictureTrait.type] ?? "?";
  }

  flagsOf(n: number): { repeatsField: boolean; topFieldFirst: boolean; interlaced: boolean } {
    const traits = this.index.traits[n] ?? 0;
    return {
      repeatsField: (traits & PictureTrait.repeatsField) !== 0,
      topFieldFirst: (traits & PictureTrait.topFieldFirst) !== 0,
      interlaced: (traits & PictureTrait.interlaced) !== 0,
    };
  }

  private fits({ num, den }: Fraction): boolean {
    for (let n = 1; n < this.frames; n++) {
      if (Math.abs((this.secondsOf(n) * num) / den - n) >= 0.5) return false;
    }
    return true;
  }
}

/** Frames without a time share the span between their neighbours; where the clock jumps, a frame takes `usualStep`. */
export function steadyTicks(times: Float64Array, usualStep: number, longestStep: number): Float64Array {
  const steps = new Float64Array(times.length).fill(usualStep);
  let known = -1;
  times.forEach((time, n) => {
    if (Number.isNaN(time)) return;
    const span = time - (times[known] ?? Number.NaN);
    if (span > 0 && span <= longestStep + (n - known - 1) * usualStep) steps.fill(span / (n - known), known, n);
    // A lone frame that is stamped too early must not make the next one late.
    const misplaced = span <= 0 && (times[n + 1] ?? 0) > (times[known] ?? 0);
    if (!misplaced) known = n;
  });
  const ticks = new Float64Array(times.length + 1);
  steps.forEach((step, n) => {
    ticks[n + 1] = (ticks[n] ?? 0) + step;
  });
  return ticks;
}

// All of these work on 8-bit planes G, B, R and perhaps A.

/** Both ends count. */
interface LevelRange {
  min: number;
  max: number;
}

/** Mixes each pixel with a random grey, by a random strength out of 255. Its argument is the frame number. */
export interface GreyNoise {
  seed: number;
  strength: LevelRange;
  shade: LevelRange;
}

/** Gives the second input's sample, unless the first differs from it by the threshold or more. */
export interface SimilarityHold {
  /** One sample that differs renews its whole pixel. */
  grouped: boolean;
  /** A plane without a threshold passes through. A `relative` one is out of the largest possible difference, not 255. */
  planes: readonly ({ threshold: number; relative: boolean } | undefined)[];
}

/** Fills each block with that of its colours which has the most pixels within `range` on all three axes. */
export interface CommonestColor {
  columns: number;
  rows: number;
  range: number;
  /** Each block becomes one pixel. */
  small: boolean;
}

/**
 * Gives a row of 16-bit numbers for each column: a count, then that many heights above the bottom at which runs of
 * dark pixels start and end. A pixel is dark if it is below the threshold in each of three planes.
 */
export interface DarkRuns {
  thresholds: readonly number[];
}

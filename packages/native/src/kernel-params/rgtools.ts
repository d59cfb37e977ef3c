/** The planes to filter; the others pass through from the first input. Sums stop at `low` and `high`. */
export interface StencilModes {
  readonly planes: readonly { plane: number; mode: number; low: number; high: number }[];
}

export const MedianMode = {
  /** The median of three inputs. */
  ofFrames: 0,
  /** Clips the first input to the range from the third to its mirror image in the second. */
  ofTrend: 1,
  /** The median of a sample and those above and below it. */
  ofRows: 2,
  /** The same, but it spares a peak to which the slopes on both sides lead. */
  ofRowsRelaxed: 3,
} as const;

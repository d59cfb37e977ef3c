/**
 * Its inputs are the current frame, `radius` earlier ones and `radius` later ones, each nearest first. With a
 * `sceneLimit`, the `measure` of each of those against the current frame follows, in the same order.
 */
export interface TemporalSoftening {
  readonly radius: number;
  readonly peak: number;
  /** A frame whose sum of differences reaches it is left out, with those beyond it, from that plane on. */
  readonly sceneLimit?: number;
  /** In the order of processing. `measured` lists the rows of a measure that add up to the plane's difference. */
  readonly planes: readonly { plane: number; threshold: number; measured: readonly number[] }[];
}

/** For 8-bit 4:2:2. */
export interface SpatialSoftening {
  readonly radius: number;
  readonly lumaThreshold: number;
  readonly chromaThreshold: number;
}

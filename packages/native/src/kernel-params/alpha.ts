/** Alpha becomes 0 where each of the first three planes is within its `tolerance` of its `key`, in sample values. */
export interface ColorKey {
  planes: readonly { key: number; tolerance: number }[];
}

/**
 * The first input's alpha becomes a weighted sum of the second's first three planes. The weights add up to 1, and for
 * integer samples are multiples of 2^-15.
 */
export interface AlphaFromLuma {
  weights: readonly number[];
}

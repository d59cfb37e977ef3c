/** Samples whose gradient exceeds `threshold` become 255. If it is 0, they become the gradient times `gain`. */
export interface GradientLevel {
  threshold: number;
  gain: number;
}

/** For 8 bits. */
export interface GradientMask {
  /**
   * The derivative has 2 taps (types 1 and 3), 4 taps (2 and 4) or is Sobel's (5). Types 1 and 2 take the exact length,
   * compare its square with the threshold and have a border of 0. The others estimate the length and repeat the edges.
   */
  type: number;
  /** A plane without a level passes through, and one with a gain and a threshold of 0 is cleared. */
  planes: readonly (GradientLevel | undefined)[];
  /** For thresholded planes: 1 adds the first plane's edges to the next two, and 2 gives all three the edges of all. */
  link: number;
  invert: boolean;
}

/** Canny's edge detector, or one of its stages. */
export interface Canny {
  output: "edges" | "magnitude" | "edgeDirections" | "directions" | "blur";
  /** Which planes change. */
  planes: readonly boolean[];
  peak: number;
  /** Half of a symmetric blur, from its centre on. */
  weights: Float32Array;
  /** The blur's mirror lies on the edge sample instead of beyond it, and the outermost gradients are 0. */
  insetBorder: boolean;
  /** The weights of three neighbouring differences. */
  operator: readonly [number, number, number];
  /** The gradient's Euclidean length, instead of the sum of its components. */
  euclidean: boolean;
  scale: number;
  /** An edge is a ridge of magnitudes of at least `low`, of which one reaches `high`. */
  low: number;
  high: number;
  /** Four different samples, for gradients at 0, 45, 90 and 135 degrees. */
  directions: readonly [number, number, number, number];
}

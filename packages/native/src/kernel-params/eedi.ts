/**
 * The argument is 1 to keep the top field, 0 the bottom. After the frame come a mask, if `masked`, and optionally a
 * picture of the result's size that replaces vertical interpolation in the check.
 */
export interface Eedi3 {
  /** The input is one field, and not a frame. */
  doubles: boolean;
  /** A plane that is left out passes through, or has its rows repeated. */
  planes: readonly boolean[];
  masked: boolean;
  /** 0 for float samples. */
  peak: number;
  alpha: number;
  /** These two are in 8-bit steps. */
  beta: number;
  gamma: number;
  radius: number;
  reach: number;
  halfSteps: boolean;
  cubic: boolean;
  threeWindows: boolean;
  /** 0 for none; 1, 2 and 3 take the least, the mean and the greatest of the errors above and below. */
  check: number;
  /** Two errors in sample values, and a length of direction. */
  thresholds: readonly [number, number, number];
}

/** The argument is 1 if the input becomes the top field, 0 if the bottom. Thresholds are in 8-bit steps. */
export interface Eedi2 {
  bits: number;
  /** Horizontal, for each plane, as a shift. */
  subsampling: readonly number[];
  magnitude: number;
  laplacian: number;
  variance: number;
  /** These two count neighbours, up to 9. */
  erosion: number;
  dilation: number;
  reach: number;
  noise: number;
  /** 0 gives the picture, 1 the edges, 2 their directions, and 3 those of the missing rows. */
  map: number;
  /** Bit 0 checks directions against their neighbours, and bit 1 spares corners. */
  checks: number;
}

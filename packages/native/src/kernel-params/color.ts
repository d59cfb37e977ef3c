import type { ChromaSector, SampleRange } from "../kernels.ts";

/**
 * t = (in + dither + row offset) × scale + offset, kept within `domain` and, if positive, raised to `exponent`.
 * Then out = t × span + base, kept within `range`. Integers are truncated.
 */
export interface Curve {
  readonly scale: number;
  readonly offset: number;
  readonly domain: SampleRange;
  readonly exponent: number;
  readonly span: number;
  readonly base: number;
  readonly range: SampleRange;
  /** 16 rows of 16, repeated over the plane. */
  readonly dither?: Float32Array;
  /** From the top; further rows have none. */
  readonly rowOffsets?: Float32Array;
}

/** A plane without a curve passes through. */
export interface Curves {
  planes: readonly (Curve | undefined)[];
}

/** Gives one plane of the chroma's size. */
export interface SectorMask {
  neutral: number;
  sector: ChromaSector;
  inside: number;
  outside: number;
}

/** The colour for chroma sites of one code. Without `y`, their luma is kept. */
export interface RangeMark {
  code: number;
  y?: number;
  u: number;
  v: number;
}

/**
 * Colours YUV 4:4:4, 4:2:2 or 4:2:0 by where it leaves a range. A chroma site's code is the sum of 1 if U is below the
 * range, 2 if it is above, and 4 and 8 for V. With `luma`, it is 1 if any of the site's luma is below plus 2 if any is
 * above, and each such sample is replaced.
 */
export interface RangeMarks extends SampleRange {
  luma?: { below: number; above: number };
  marks: readonly RangeMark[];
}

/** The first three planes all become Σ weight × plane + bias, in 32-bit floats. Integers are truncated and clamped. */
export interface GreyMix {
  peak: number;
  weights: readonly number[];
  bias: number;
}

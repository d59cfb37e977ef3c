/** A sample falls in bin (sample + before) × scale + after, worked out in 32-bit floats, truncated and clamped. */
export interface Binning {
  plane: number;
  bins: number;
  before: number;
  scale: number;
  after: number;
}

/** Gives one plane that shows how many samples fall in each cell. */
export interface LevelDensity {
  sampleBytes: number;
  across: Binning;
  /** Without it, each row of the input has a row of cells. */
  down?: Binning;
  /** 1 for the marked bins, on each axis that has bins. */
  marked: Uint8Array;
  /** By count; higher counts take the last. */
  shades: Float32Array;
  markedShades: Float32Array;
}

/** Draws bar charts of the first input on the first `planeCount` planes of the second. */
export interface LevelBars {
  planeCount: number;
  value: number;
  /** Of the tallest bar of each chart. */
  height: number;
  /** Bars stand on the row above `bottom`. Counts are cut off at `limit`. */
  charts: readonly (Binning & { bottom: number; limit: number })[];
}

/** Plots the colours of the first input on the second, each at the bins of its U and V. */
export interface Vectorscope {
  across: Binning;
  down: Binning;
}

/** Draws a soft ring on a square YUV picture. Lengths are in units of `zoom` pixels. */
export interface HueRing {
  zoom: number;
  innerRadius: number;
  halfWidth: number;
  /** From the top down; the colours are Y, U and V of the ring's two halves. */
  bands: readonly { lastRow: number; left: readonly number[]; right: readonly number[] }[];
}

/**
 * For each plane, six numbers a box: left, top, right, bottom, value, and opacity in 256ths. Boxes are cut to the
 * plane and drawn in order; integer results are rounded down.
 */
export interface BoxShading {
  planes: readonly (Float32Array | undefined)[];
}

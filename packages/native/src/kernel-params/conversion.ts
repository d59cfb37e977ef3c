/**
 * Three planes of one size give a plane for each row, and any others pass through. Sums are in 32-bit floats, and
 * integer results are truncated.
 */
export interface ColorMatrix {
  /** Taken from each input before it is weighted. */
  zeros: readonly number[];
  /** out = Σ weight × input + bias, kept within low…high. */
  rows: readonly { weights: readonly number[]; bias: number; low: number; high: number }[];
}

/**
 * An odd function of the float samples of the first `planeCount` planes, interpolated in a table whose steps grow with
 * the value: 2 ** `stepBits` even ones to an octave, from 2 ** `firstOctave` on. Beyond its ends the table is flat.
 */
export interface TransferCurve {
  planeCount: number;
  firstOctave: number;
  stepBits: number;
  table: Float32Array;
}

/** Reads the bytes of each row as samples of another size: of each plane or, with a `packing`, of the planes so interleaved. */
export interface ByteRetyping {
  sampleBytes: number;
  packing: readonly number[];
}

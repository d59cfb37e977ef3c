/** The order of AviSynth's colour filters: unlike Bayer's, all its rows and columns have the same sum. */
const SQUARE = [0, 11, 6, 13, 12, 7, 9, 2, 3, 8, 5, 14, 15, 4, 10, 1];

const rankAt = (x: number, y: number): number => SQUARE[4 * (y & 3) + (x & 3)] ?? 0;

/** 16 rows of 16 offsets, from a pattern whose ranks run from 0 to `levels` - 1. */
export function equalSumDither(levels: 16 | 256, offset: (rank: number) => number): Float32Array {
  return Float32Array.from({ length: 256 }, (_, i) => {
    const [x, y] = [i & 15, i >> 4];
    return offset(levels === 16 ? rankAt(x, y) : 16 * rankAt(x, y) + rankAt(x >> 2, y >> 2));
  });
}

import { type Operation, operation } from "@framefarm/core";

/** How signal levels stand for light, both from 0 to 1. */
export interface Transfer {
  /** Its values of `_Transfer`, from ITU-T H.273. */
  readonly codes: readonly number[];
  readonly toLight: (signal: number) => number;
  readonly toSignal: (light: number) => number;
}

/** A power with a straight piece up to the light `knee`. */
function gamma(codes: number[], power: number, offset = 0, slope = 1, knee = 0): Transfer {
  return {
    codes,
    toLight: (signal) => (signal < slope * knee ? signal / slope : ((signal + offset) / (1 + offset)) ** power),
    toSignal: (light) => (light < knee ? slope * light : (1 + offset) * light ** (1 / power) - offset),
  };
}

// ITU-R BT.2100, tables 4 and 5.
const PQ = { m1: 2610 / 16_384, m2: 2523 / 32, c1: 107 / 128, c2: 2413 / 128, c3: 2392 / 128 };
const HLG = { a: 0.178_832_77, b: 0.284_668_92, c: 0.559_910_73 };

export const TRANSFERS = {
  sRGB: gamma([13], 2.4, 0.055, 12.92, 0.003_130_8),
  "709": gamma([1, 6, 11, 12, 14, 15], 1 / 0.45, 0.099_296_826_809_44, 4.5, 0.018_053_968_510_807),
  "240M": gamma([7], 1 / 0.45, 0.111_572_195_921_731, 4, 0.022_821_585_529_445),
  "2.2": gamma([4], 2.2),
  "2.4": gamma([], 2.4),
  "2.8": gamma([5], 2.8),
  linear: gamma([8], 1),
  PQ: {
    codes: [16],
    toLight: (signal) => {
      // The curve has a pole not far above 1.
      const root = Math.min(signal, 1) ** (1 / PQ.m2);
      return (Math.max(root - PQ.c1, 0) / (PQ.c2 - PQ.c3 * root)) ** (1 / PQ.m1);
    },
    toSignal: (light) => ((PQ.c1 + PQ.c2 * light ** PQ.m1) / (1 + PQ.c3 * light ** PQ.m1)) ** PQ.m2,
  },
  HLG: {
    codes: [18],
    toLight: (signal) =>
      signal <= 0.5 ? signal ** 2 / 3 : (Math.exp((Math.min(signal, 2) - HLG.c) / HLG.a) + HLG.b) / 12,
    toSignal: (light) => (light <= 1 / 12 ? Math.sqrt(3 * light) : HLG.a * Math.log(12 * light - HLG.b) + HLG.c),
  },
} satisfies Record<string, Transfer>;

// Fine enough, and near enough to 0, for 16 bits of PQ.
const [FIRST_OCTAVE, LAST_OCTAVE, STEP_BITS] = [-56, 12, 9];

/** Applies `curve` to the first planes of a float frame, mirrored for negative samples. */
export function curveOperation(curve: (value: number) => number, planeCount: number): Operation {
  return operation("transferCurve", () => {
    const steps = 2 ** STEP_BITS;
    const table = Float32Array.from({ length: (LAST_OCTAVE - FIRST_OCTAVE) * steps + 1 }, (_, i) =>
      i === 0 ? 0 : curve(2 ** (FIRST_OCTAVE + (i >> STEP_BITS)) * (1 + (i % steps) / steps)),
    );
    return { planeCount, firstOctave: FIRST_OCTAVE, stepBits: STEP_BITS, table };
  });
}

import { type Fraction, fraction, simplestBetween } from "@framefarm/core";
import { choice, Fault, float, type Param, refine } from "@framefarm/script";

const NAMED_RATES = new Map<string, Fraction>([
  ["film", fraction(24, 1)],
  ["pal_film", fraction(25, 1)],
  ["pal_video", fraction(25, 1)],
  ["pal_double", fraction(50, 1)],
  ["pal_quad", fraction(100, 1)],
  ...Object.entries({ film: 24, video: 30, double: 60, quad: 120 }).flatMap(([name, whole]): [string, Fraction][] => [
    [`ntsc_${name}`, fraction(whole * 1000, 1001)],
    [`ntsc_round_${name}`, fraction(whole * 999, 1000)],
  ]),
  ...[24, 25, 30, 50, 60, 100, 120].flatMap((whole): [string, Fraction][] => [
    [`drop${whole}`, fraction(whole * 1000, 1001)],
    [`nondrop${whole}`, fraction(whole, 1)],
  ]),
]);

export function namedRate(): Param<Fraction> {
  return refine(choice([...NAMED_RATES.keys()]), (name) => NAMED_RATES.get(name) ?? fraction(1, 1));
}

export function floatRate(): Param<Fraction> {
  return refine(float(), (value) => {
    if (!(value > 2 ** -30 && value < 2 ** 30)) throw new Fault(`must be a positive frame rate (got ${value})`);
    return rateOfFloat(value);
  });
}

/** The fraction that a 32-bit float stands for: a multiple or part of an NTSC rate if it can be, else the simplest. */
export function rateOfFloat(value: number): Fraction {
  const single = Math.fround(value);
  for (const base of [30_000, 24_000]) {
    const ratio = (single * 1001) / base;
    const [num, den] = ratio > 0.75 ? [base * Math.round(ratio), 1001] : [base, 1001 * Math.round(1 / ratio)];
    if (Math.fround(num / den) === single) return fraction(num, den);
  }
  return simplestFloat(single);
}

/** The simplest fraction that rounds to the same 32-bit float as the positive `value`. */
export function simplestFloat(value: number): Fraction {
  const single = Math.fround(value);
  if (Number.isInteger(single)) return fraction(single, 1);
  const bits = new Uint32Array(new Float32Array([single]).buffer)[0] ?? 0;
  const [below = 0, above = 0] = new Float32Array(new Uint32Array([bits - 1, bits + 1]).buffer);
  return simplestBetween((below + single) / 2, (single + above) / 2);
}

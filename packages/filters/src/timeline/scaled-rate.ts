import { type Fraction, fraction } from "@framefarm/core";

const TERM_BITS = 31;

/** `fps` × `times` / `per`. Terms that outgrow a frame rate's are rounded to fewer bits, as in AviSynth. */
export function scaledRate(fps: Fraction, times: number, per: number): Fraction {
  const { num, den } = fraction(BigInt(fps.num) * BigInt(times), BigInt(fps.den) * BigInt(per));
  const excess = Math.max(num, den).toString(2).length - TERM_BITS;
  if (excess <= 0) return { num, den };
  const shortened = (term: number): number => Math.min(Math.round(term / 2 ** excess), 2 ** TERM_BITS - 1);
  // A rate beyond what such terms can express is left for Video to refuse.
  return shortened(Math.min(num, den)) === 0 ? { num, den } : fraction(shortened(num), shortened(den));
}

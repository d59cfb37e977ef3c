import { exactRatio, type Filter } from "@framefarm/core";
import { defineFunction, Fault, float, int, optional } from "@framefarm/script";
import { simplestFloat } from "../timeline/frame-rate.ts";

type Ratio = readonly [num: bigint, den: bigint];

/** For a fraction that is given by its terms; it lets NTSC rates through. */
const DEFAULT_LIMIT = 1001;

/** The nearest fraction whose denominator is at most `limit`: the last convergent, or a step on towards the next. */
function nearestWithin([num, den]: Ratio, limit: bigint): Ratio {
  const distance = ([p, q]: Ratio): bigint => (p * den - num * q) ** 2n;
  let older: Ratio = [1n, 0n];
  let last: Ratio = [num / den, 1n];
  for (let [a, b] = [den, num % den]; b !== 0n; [a, b] = [b, a % b]) {
    const fits = older[1] + (a / b) * last[1] <= limit;
    const steps = fits ? a / b : (limit - older[1]) / last[1];
    const next: Ratio = [older[0] + steps * last[0], older[1] + steps * last[1]];
    if (!fits) return distance(next) * last[1] ** 2n < distance(last) * next[1] ** 2n ? next : last;
    [older, last] = [last, next];
  }
  return last;
}

function approximate(value: number, denominator: number | undefined, limit: number | undefined): Ratio {
  if (denominator !== undefined) {
    if (!Number.isInteger(value)) throw new Fault(`value must be a whole number over a denominator (got ${value})`);
    return nearestWithin([BigInt(value), BigInt(denominator)], BigInt(limit ?? DEFAULT_LIMIT));
  }
  if (limit !== undefined) return nearestWithin(exactRatio(Math.fround(value)), BigInt(limit));
  const { num, den } = simplestFloat(value);
  return [BigInt(num), BigInt(den)];
}

export const continuedFractions: readonly Filter[] = (["Numerator", "Denominator"] as const).map((term) =>
  defineFunction({
    name: `Continued${term}`,
    summary: `The ${term.toLowerCase()} of the simplest fraction for a 32-bit float, or of the nearest with a denominator of at most \`limit\`, which is ${DEFAULT_LIMIT} by default when a denominator is given.`,
    params: {
      value: float({ min: 0, max: 2 ** 32 - 1 }),
      denominator: optional(int({ min: 1 })),
      limit: optional(int({ min: 1 })),
    },
    run: ({ value, denominator, limit }) => {
      const [num, den] = approximate(value, denominator, limit);
      return term === "Numerator" ? num : den;
    },
  }),
);

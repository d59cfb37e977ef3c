import type { Fraction } from "@framefarm/native";

export type { Fraction };

/** In lowest terms. Both parts are positive integers. */
export function fraction(num: number | bigint, den: number | bigint): Fraction {
  let [a, b] = [BigInt(num), BigInt(den)];
  while (b !== 0n) [a, b] = [b, a % b];
  return { num: Number(BigInt(num) / a), den: Number(BigInt(den) / a) };
}

/** The exact value of a positive double. */
export function exactRatio(value: number): [num: bigint, den: bigint] {
  let den = 1n;
  let scaled = value;
  for (; !Number.isInteger(scaled); scaled *= 2) den *= 2n;
  return [BigInt(scaled), den];
}

/** The fraction with the smallest terms from `low` to `high`, both positive, found by continued fractions. */
export function simplestBetween(low: number, high: number): Fraction {
  const simplest = ([a, b]: [bigint, bigint], [c, d]: [bigint, bigint]): [bigint, bigint] => {
    const whole = a / b;
    if (whole * b === a) return [whole, 1n];
    if ((whole + 1n) * d <= c) return [whole + 1n, 1n];
    const [num, den] = simplest([d, c - whole * d], [b, a - whole * b]);
    return [whole * num + den, num];
  };
  return fraction(...simplest(exactRatio(low), exactRatio(high)));
}

/** The sample at which frame `n` starts. */
export function sampleAtFrame(n: number, fps: Fraction, rate: number): number {
  return Number((BigInt(n) * BigInt(rate) * BigInt(fps.den)) / BigInt(fps.num));
}

/** The frame in which `sample` falls. */
export function frameAtSample(sample: number, fps: Fraction, rate: number): number {
  return Number((BigInt(sample) * BigInt(fps.num)) / (BigInt(rate) * BigInt(fps.den)));
}

/** Steps in seconds that read well on a clock. */
export const TIME_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600, 43_200, 86_400];

/** At most `most` round times from 0 up to, and without, `seconds`. */
export function timeTicks(seconds: number, most: number): number[] {
  const least = seconds / Math.max(1, most);
  const step = TIME_STEPS.find((one) => one >= least) ?? Math.ceil(least / 86_400) * 86_400;
  return Array.from({ length: Math.ceil(seconds / step) }, (_, i) => i * step);
}

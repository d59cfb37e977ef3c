import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate } from "../../../../tests/support/scripts.ts";

const terms = (args: string) => evaluate(`[ContinuedNumerator(${args}), ContinuedDenominator(${args})]`).map(Number);

test.each([
  ["Pi, limit=1000", 355, 113],
  ["29.97", 2997, 100],
  ["60000, 2002", 30_000, 1001],
])("%s is %d/%d", (args, num, den) => expect(terms(args)).toEqual([num, den]));

test("no fraction within the limit is nearer", () => {
  const small = fc.integer({ min: 1, max: 60 });
  fc.assert(
    fc.property(fc.nat(5000), fc.integer({ min: 1, max: 999 }), small, (a, b, limit) => {
      const [num, den] = terms(`${a}, ${b}, ${limit}`);
      const misses = Array.from({ length: limit }, (_, i) => Math.abs(Math.round((a / b) * (i + 1)) / (i + 1) - a / b));
      expect(den).toBeLessThanOrEqual(limit);
      expect(Math.abs(num / den - a / b)).toBeCloseTo(Math.min(...misses), 10);
    }),
  );
});

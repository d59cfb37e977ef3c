import { expect, test } from "vitest";
import { waitAfter } from "./backoff.ts";

const waits = (chance) => Array.from({ length: 12 }, (_, i) => waitAfter(i + 1, { status: 500 }, chance));

test("eleven tries take about a day, with waits that grow and vary by a tenth", () => {
  const usual = waits(0.5).slice(0, 10);
  expect(waits(0.5).slice(10)).toEqual([undefined, undefined]);
  expect(usual).toEqual(usual.toSorted((a, b) => a - b));
  expect(usual.reduce((sum, wait) => sum + wait) / 86_400).toBeCloseTo(1, 1);
  expect([waits(0)[5], usual[5], waits(1)[5]]).toEqual([3240, 3600, 3960]);
});

test("Retry-After lengthens a wait, to an hour at most, and 410 ends the tries", () => {
  const after = (retryAfter) => waitAfter(1, { status: 429, retryAfter }, 0.5);
  expect(["120", "1", "9".repeat(400), "soon", "-7", ""].map(after)).toEqual([120, 5, 3600, 5, 5, 5]);
  expect(after(new Date(Date.now() + 600_000).toUTCString())).toBeCloseTo(600, -2);
  expect(waitAfter(1, { status: 410 }, 0.5)).toBeUndefined();
});

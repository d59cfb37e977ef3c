import fc from "fast-check";
import { expect, test } from "vitest";
import { sumProfile } from "./profile.ts";

const filter = (line, seconds) => ({ kind: "filter", file: "a.avs", line, scriptLine: line, filter: "Blur", seconds });
const other = (kind, seconds) => ({ kind, file: null, line: null, scriptLine: null, filter: kind, seconds });
const total = (rows) => rows.reduce((sum, { seconds }) => sum + seconds, 0);

test("rows of one call add up, and the smallest filters make room for the other kinds", () => {
  const rows = [filter(1, 4), filter(2, 6), filter(1, 5), filter(3, 2), other("encoder", 1)];
  expect(sumProfile(rows, 4)).toEqual([filter(1, 9), filter(2, 6), filter(3, 2), other("encoder", 1)]);
  expect(sumProfile(rows, 3)).toMatchObject([filter(1, 9), { kind: "rest", seconds: 8 }, other("encoder", 1)]);
});

test("a bounded sum loses no time", () => {
  const seconds = fc.nat(100);
  const row = fc.oneof(
    fc.tuple(fc.integer({ min: 1, max: 30 }), seconds).map((args) => filter(...args)),
    fc.tuple(fc.constantFrom("encoder", "planning", "rest"), seconds).map((args) => other(...args)),
  );
  fc.assert(
    fc.property(fc.array(row, { maxLength: 60, size: "max" }), fc.integer({ min: 3, max: 20 }), (rows, most) => {
      const sum = sumProfile(rows, most);
      expect(sum.length).toBeLessThanOrEqual(most);
      expect(total(sum)).toBe(total(rows));
    }),
  );
});

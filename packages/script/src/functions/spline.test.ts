import { expect, test } from "vitest";
import { evaluate, failure } from "../../../../tests/support/language.ts";

// Through (0, 0), (1, 1) and (2, 0), the natural spline is 1.5x - 0.5x³ up to x = 1, and mirrored after.
test.each([
  ["0.5, 0, 0, 1, 1, 2, 0", 0.6875],
  ["1.5, [0, 0, 1, 1, 2, 0]", 0.6875],
  ["-2, 0, 0, 1, 1, 2, 0", 1],
  ["3, 0, 0, 1, 1, 2, 0, cubic=false", -1],
])("Spline(%s)", (args, y) => expect(evaluate(`Spline(${args})`).value).toBe(y));

test("points must be pairs in ascending order", () => {
  expect(failure("Spline(1, 0, 0, 1, 1, 2)")).toContain("pairs");
  expect(failure("Spline(1, 0, 0, 0, 1)")).toContain("must ascend");
});

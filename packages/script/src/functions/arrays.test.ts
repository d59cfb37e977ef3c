import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate, failure } from "../../../../tests/support/language.ts";

test.each([
  ["a[1, 1]", 3n],
  ["ArraySize(Array(a))", 1n],
  ["ArrayAdd(a, [4])", [1n, [2n, 3n], [4n]]],
  ["ArrayAdd(a, 4, 1)", [1n, [2n, 3n, 4n]]],
  ["ArrayIns(a, 4, 1, 2)", [1n, [2n, 3n, 4n]]],
  ["ArrayDel(a, 1, 0)", [1n, [3n]]],
  [
    "[ArraySet(a, 4, 1), a[1]]",
    [
      [1n, 4n],
      [2n, 3n],
    ],
  ],
  ['d = [["k", 1], ["K", 2]]\nreturn [d["K"], Defined(d["x"])]', [1n, false]],
  [
    '[ArraySort(["b", "a", "B"]), ArraySort([2, 1.5])]',
    [
      ["B", "a", "b"],
      [1.5, 2n],
    ],
  ],
])("%s", (text, value) => expect(evaluate(`a = [1, [2, 3]]\nEval(""" ${text} """)`)).toEqual(value));

test("ArraySort tells apart integers that doubles do not", () => {
  fc.assert(
    fc.property(fc.shuffledSubarray([0n, 1n, 2n, 3n], { minLength: 4 }), (steps) => {
      expect(evaluate(`ArraySort([${steps.map((step) => 2n ** 62n + step)}])[2]`)).toBe(2n ** 62n + 2n);
    }),
  );
});

test.each([
  ["ArrayGet([1], 1)", "use 0 to 0 (got 1)"],
  ["ArrayIns([1], 0, -1)", "use 0 to 1 (got -1)"],
  ["ArrayDel([], 0)", "the array is empty"],
  ["ArraySet([1], 0, 0, 0)", "too many indexes"],
  ['ArrayGet([1], "k")', "pairs"],
  ['ArraySort([1, "a"])', "got int, string"],
  ["a = []\nwhile (true) { a = ArrayAdd(a, a) }", "an array may hold"],
])("%s fails", (text, message) => expect(failure(text)).toContain(message));

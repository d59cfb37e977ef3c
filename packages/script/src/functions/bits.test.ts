import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate } from "../../../../tests/support/language.ts";

test("the 32-bit functions agree with JavaScript's operators", () => {
  fc.assert(
    fc.property(fc.integer(), fc.integer(), (a, b) => {
      const names = [
        "And",
        "Or",
        "Xor",
        "LShift",
        "RShiftU",
        "RShiftS",
        "LRotate",
        "RRotate",
        "Change",
        "Clear",
        "Set",
      ];
      const bit = 1 << b;
      const shifts = [a << b, (a >>> b) | 0, a >> b, (a << b) | (a >>> -b), (a >>> b) | (a << -b)];
      const expected = [a & b, a | b, a ^ b, ...shifts, a ^ bit, a & ~bit, a | bit];
      expect(evaluate(`[${names.map((name) => `Bit${name}(${a}, ${b})`)}]`)).toEqual(expected.map(BigInt));
    }),
  );
});

test.each([
  ["BitSal64(1, 63)", -(2n ** 63n)],
  ["BitShr64(-1, 1)", 2n ** 63n - 1n],
  ["BitSar64(-8, 66)", -2n],
  ["BitRor64(1, 2)", 2n ** 62n],
  ["[BitNot(4294967296), BitNot64(4294967296)]", [-1n, -4294967297n]],
  ["[BitTest(1, 32), BitTst64(1, 32)]", [true, false]],
  ["[BitSetCount(-1, 5), BitSetCount64([-1, 0])]", [34n, 64n]],
])("%s", (text, value) => expect(evaluate(text)).toEqual(value));

import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate, failure } from "../../../../tests/support/language.ts";

test.each([
  ['LCase("AÉb") + UCase("aéß")', "aÉbAéß"],
  ['TrimLeft(" \ta ") + TrimRight(" b\u00a0") + TrimAll(" c\n ")', "a  bc\n"],
  ['[FindStr("a😀bB", "B"), FindStr("a", "b"), FindStr("", "")]', [4n, 0n, 1n]],
  ['ReplaceStr("aAaaa", "aa", "$&", sig=true)', "$&$&a"],
  ['ReplaceStr("ab", "", "x")', "ab"],
  ['FillStr(2) + FillStr(2, "ab") + FillStr(9223372036854775807, "")', "  abab"],
  ['[StrCmp("a", "z"), StrCmp("ab", "a"), StrCmpi("a", "A")]', [-25n, 98n, 0n]],
  ['[Chr(0), Chr(-23), Chr(8364), Ord("😀"), Ord("")]', ["", "é", "€", 0x1f600n, 0n]],
])("%s", (text, value) => expect(evaluate(text)).toEqual(value));

test("positions count characters", () => {
  fc.assert(
    fc.property(fc.array(fc.constantFrom("a", "é", "😀")), fc.nat(12), (letters, n) => {
      const parts = [letters.slice(0, n), letters.slice(Math.max(0, letters.length - n)), letters.slice(n, n + 2)];
      const script = `s = "${letters.join("")}"
        return [StrLen(s), LeftStr(s, ${n}), RightStr(s, ${n}), MidStr(s, ${n + 1}, 2), RevStr(s)]`;
      const texts = [...parts, letters.toReversed()].map((part) => part.join(""));
      expect(evaluate(script)).toEqual([BigInt(letters.length), ...texts]);
    }),
  );
});

test("long patterns are found where replaceAll finds them", () => {
  const blocks = (minLength: number, maxLength: number) =>
    fc.string({ unit: fc.constantFrom("a".repeat(130), "ab".repeat(65)), minLength, maxLength, size: "max" });
  fc.assert(
    fc.property(blocks(0, 20), blocks(2, 4), (text, pattern) => {
      expect(evaluate(`ReplaceStr("${text}", "${pattern}", "-")`)).toBe(text.replaceAll(pattern, "-"));
    }),
  );
});

test("a search takes linear time", () => {
  expect(evaluate('a = FillStr(500000, "a")\nFindStr(FillStr(4, a), a + "b" + a)')).toBe(0n);
});

test.each([
  ['LeftStr("a", -1)', "count must be at least 0"],
  ['MidStr("a", 0)', "position must be at least 1"],
  ["Chr(55296)", "code must not be"],
  ['FillStr(1000000000000, "ab")', "a string may hold"],
  ['s = FillStr(100000)\nReplaceStr(s, " ", s)', "a string may hold"],
])("%s fails", (text, message) => expect(failure(text)).toContain(message));

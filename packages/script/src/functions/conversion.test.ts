import { expect, test } from "vitest";
import { evaluate, failure } from "../../../../tests/support/language.ts";

test.each([
  ['[String(1.5), String(5000000000), String(true, "%f"), String([1])]', ["1.500000", "5000000000", "true", ""]],
  ['String(7, "%03.0f")', "007"],
  ["[Hex(-1), Hex(255, 4), Hex(1, width=99)]", ["FFFFFFFF", "00FF", "00000001"]],
  ['[Value(" -1.5e2x"), Value("0x1.8p1"), Value("-x"), Value("INF"), Value("1e")]', [-150, 3, 0, Infinity, 1]],
  [
    '[HexValue("FFFFFFFF"), HexValue64("0xFFFFFFFF"), HexValue("$1f", pos=2), HexValue("g")]',
    [-1n, 0xffffffffn, 31n, 0n],
  ],
  ['w = 2\nFormat("{}{} {0} {W} {k} {{}}", "a", 1.5, ["k", true])', "a1.500000 a 2 true {}"],
])("%s", (text, value) => expect(evaluate(text)).toEqual(value));

test.each([
  ['Format("{")', "without a partner"],
  ['Format("a}")', "without a partner"],
  ['Format("{}{}", 1)', "index 1"],
  ['Format("{nope}")', "neither a value nor a variable"],
  ['Format("{}", [1, 2])', '["name", value]'],
  ['Format(FillStr(1000, "{0}"), FillStr(100000))', "a string may hold"],
])("%s fails", (text, message) => expect(failure(text)).toContain(message));

import { expect, test } from "vitest";
import { evaluate } from "../../../../tests/support/scripts.ts";

const START =
  'BlankClip().propClearAll().propSet("b", [1, 2]).propSet("a", 0.5).propSet("a", 1.5, 1).propSet("S", "é")\n';

test.each([
  [
    "propGetAll",
    [
      ["S", "é"],
      ["a", [0.5, 1.5]],
      ["b", [1n, 2n]],
    ],
  ],
  [
    '[propGetInt("b", 1), propGetAny("x"), propNumElements("x"), propGetType("a"), propGetDataSize("S")]',
    [2n, undefined, -1n, 2n, 2n],
  ],
  ['propDelete("*b*", "S").propGetKeyByIndex(0)', "a"],
  ['propSetFloat("f", function () { 3 }).propGetFloat("f")', 3],
  ['BlankClip().propCopy(last, props=["a"], exclude=true).propNumKeys', 2n],
  ["BlankClip().propCopy(last, merge=true).propNumKeys", 5n],
])("%s", (text, value) => expect(evaluate(START + text)).toEqual(value));

test.each([
  ['propGetInt("a")', /"a" is of type float/],
  ['propGetInt("x")', /no property "x"/],
  ['propSet("x", [1, "a"])', /must all have one type/],
  ['propSet("x y", 1)', /name must be letters/],
])("%s is refused", (text, message) => expect(() => evaluate(START + text)).toThrow(message));

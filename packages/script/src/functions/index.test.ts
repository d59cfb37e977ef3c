import { expect, test } from "vitest";
import { evaluate } from "../../../../tests/support/language.ts";

test.each([
  [
    "[TypeName(2147483647), TypeName(2147483648), TypeName(1.0), TypeName(Frac(1.5))]",
    ["int", "long", "double", "float"],
  ],
  ["[IsFloat(1), IsInt(1.0), IsFloatFStrict(1.0), IsFunction(Func(Sin))]", [true, false, false, true]],
  ["[IntI(4294967297), IntI(3000000000.5), Pow(-1, Exp(1000))]", [1n, -(2n ** 31n), 1]],
  ["[IsVersionOrGreater(3, 7, 5), IsVersionOrGreater(3, 7, 6), IsVersionOrGreater(2, 9)]", [true, false, true]],
  ["[VersionNumber == 3.75, LeftStr(VersionString, 18)]", [true, "AviSynth+ 3.7.5 (r"]],
  ["[color_AliceBlue, color_gray50]", [0xf0f8ffn, 0x7f7f7fn]],
])("%s", (text, value) => expect(evaluate(text)).toEqual(value));

import { expect, test } from "vitest";
import { evaluate } from "../../../../tests/support/language.ts";

test.each([
  // The well-known first results of rand() in Microsoft's C library.
  ["[Rand(), Rand(), Rand(100), Rand(-1000), Rand(0)]", [41n, 18_467n, 34n, -500n, 0n]],
  ['Time("%Y-%m-%d %H:%M:%S %#d %x %%")', "2001-02-03 05:05:06 3 02/03/01 %"],
  [
    'x = 1 function f() { VarExist("x") }\n[VarExist("X"), f(), FunctionExists("F"), InternalFunctionExists("f")]',
    [true, false, true, false],
  ],
  ['[ScriptName, Import("lib/a.avsi"), ScriptDir]', ["/test.avs", "/lib/ a.avsi", "/"]],
])("%s", (text, value) => expect(evaluate(text, { "/lib/a.avsi": 'ScriptDir + " " + ScriptFile' })).toEqual(value));

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluate, failure } from "../../../tests/support/language.ts";

test.each([
  ["1 + 2 * 3 - 4", 3n],
  ["-7 / 2 * 10 + -7 % 2", -31n],
  ["7 / 2.", 3.5],
  ["9223372036854775807 + 1", -(2n ** 63n)],
  ["[$ffffffff, $ffffffffL]", [-1n, 4_294_967_295n]],
  ['"a" + "B" == "Ab"', true],
  ["[1 < 2 < 3, 3 > 2 > 2, 1 <> 2]", [true, false, true]],
  ["false && Assert(false) || !false", true],
  ["false ? 1 : true ? 2 : 3", 2n],
  ["X = 2 y = x * 3 return Y\n4", 6n],
  ["x = 1 + \\\n 2 # why\n \\ + 3\nx", 6n],
  ["1 /* a */ + [* b [* c *] *] 2\n__END__ ((", 3n],
  ['"""say "hi""""', 'say "hi"'],
  ['e"a\\tb\\"\\\\"', 'a\tb"\\'],
  ["x = 1", undefined],
  ["(-3).Abs.Max(2)", 3n],
  ["s = 0 for (i = 9, 0, -2) { if (i == 7) { continue } if (i < 3) { break } s = s + i } s", 17n],
  ["n = 0 while (n < 5) { try { n = n + 2 break } catch (e) { } } n", 2n],
  ['function f() { Assert(false, "no") } try { 1 + f() } catch (e) { r = e } r', "no\n(test.avs, line 1)"],
])("%s", (text, value) => expect(evaluate(text)).toEqual(value));

describe("functions", () => {
  test.each([
    ["f(2)\nfunction F(n) { n * 2 }", 4n],
    ['function f(int a, int "b", int "c") { a * 100 + Default(b, 8) * 10 + Default(c, 9) } f(1, c=3)', 183n],
    ["function f(float x) { x / 2 } f(1)", 0.5],
    ['function f(int x) { "int" } function f(float x) { "float" } f(1) + f(1.)', "intfloat"],
    ["x = 1 global g = 2 function f() { x = 5 global g = g + x } f()\n[x, g]", [1n, 7n]],
    ["function v() { 7 } v = 1 v * 10 + v()", 17n],
    ["function add(k) { function [k] (n) { n + k } } add(1)(2)", 3n],
    ['Eval("function g() { 5 } x = 2") Apply("g") + x', 7n],
    ["function depth(n) { n == 0 ? 0 : 1 + depth(n - 1) } depth(10000)", 10_000n],
  ])("%s", (text, value) => expect(evaluate(text)).toEqual(value));

  test("Import finds files beside the file that names them, and shares variables", () => {
    const files = {
      "/lib/a.avsi": 'Import("b.avsi")\nshared = twice(4)',
      "/lib/b.avsi": "function twice(n) { 2 * n }",
    };
    expect(evaluate('Import("lib/a.avsi")\nshared + 1', files)).toBe(9n);
  });
});

describe("errors name their place", () => {
  test.each([
    ["x = 1\ny = x + nowhere", /^test\.avs:2:9: I don't know what 'nowhere' means/],
    ["\r\n\r\n  1 / 0", /^test\.avs:3:5: division by zero\n {6}1 \/ 0\n {8}\^$/],
    ['"a" + 1', /^test\.avs:1:5: \+ needs two numbers, strings or clips \(got string and int\)/],
    ['x = "open', /^test\.avs:1:5: this string is never closed/],
    ["if (1) { }", /^test\.avs:1:5: the condition of if must be true or false/],
    ["Flor(1.5)", /no function named 'Flor'\. Did you mean 'Floor'\?/],
    [
      'function f(int n, bool "on") { }\nf("a")',
      /^test\.avs:2:1: Invalid arguments to function 'f'.*\nUsage: f\(int n, bool "on"\)/,
    ],
    ['function f(int "size") { }\nf(sise=1)', /named argument "sise"\. Did you mean 'size'\?/],
    ['function f(int "n") { }\nf(1, n=2)', /n is given twice/],
    ["function f() {\n  1 + g\n}\nf()", /^test\.avs:2:7:.*\n {2}in f, called at test\.avs:4:1$/s],
    ['\nEval("1 +")', /^test\.avs:2:1: expected a value.*in Eval:1:4/s],
    ["function f() { f() } try { f() } catch (e) { }", /calls may nest 20000 deep/],
  ])("%s", (text, report) => expect(failure(text)).toMatch(report));
});

test("integer expressions agree with 64-bit arithmetic", () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof({ depthSize: "small" }, tie("leaf"), tie("node")),
    leaf: fc.bigInt(0n, 2n ** 63n - 1n).map((value) => ({ text: String(value), value })),
    node: fc.tuple(tie("tree"), fc.constantFrom("+", "-", "*"), tie("tree")).map(([a, operator, b]) => ({
      text: `(${a.text} ${operator} ${b.text})`,
      value: BigInt.asIntN(
        64,
        operator === "+" ? a.value + b.value : operator === "-" ? a.value - b.value : a.value * b.value,
      ),
    })),
  }));
  fc.assert(fc.property(tree, ({ text, value }) => evaluate(text) === value));
});

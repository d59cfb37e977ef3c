import { expect, test } from "vitest";
import { PLAIN_FUNCTIONS, parse, requiredFiles } from "./index.ts";

test.each([
  ['x = Import("a") + Abs(Import("b")).Abs', ["a", "b"]],
  ['Import("a" + "b")', []],
  ['false ? Import("a") : 0', []],
  ['try { Import("a") } catch (e) { }', []],
  ['function f() { Import("a") }', []],
  ['function Import(s) { } Import("a")', []],
  ['if (true) { return 1 } Import("a")', []],
  ['return 1\nImport("a")', []],
])("%s is certain to open %j", (text, names) => {
  expect(requiredFiles(parse({ name: "", text }), PLAIN_FUNCTIONS).map(({ written }) => written)).toEqual(names);
});

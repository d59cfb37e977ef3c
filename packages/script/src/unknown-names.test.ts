import fc from "fast-check";
import { expect, test } from "vitest";
import { Fault, locate, ScriptError, unknownNames } from "./index.ts";

function survey(text, texts = {}, more = {}) {
  const require = (written) => {
    if (!(written in texts)) throw new Fault(`there is no file "${written}"`);
    return { path: `/${written}` };
  };
  const readText = (written) => ({ ...require(written), name: written, text: texts[written] });
  return unknownNames({ name: "a.avs", path: "/a.avs", text }, { builtins: [], files: { require, readText }, ...more });
}
/** A question mark follows those that may never be reached. */
const shown = (lacks) => lacks.map(({ name, certain }) => name + (certain ? "" : "?")).join(" ");

test.each([
  ["Foo(1).Bar\nbaz + FOO(2)", "Foo Bar baz"],
  ["true ? Foo() : Bar()\nBar()", "Foo? Bar"],
  ["if (Foo()) { return 1 }\nBar()", "Foo Bar?"],
  ["false && Foo()", "Foo?"],
  ["function f(a) { b = a\nreturn Foo(b, c) }\nf(1)", "c? Foo?"],
  ["try { Foo() } catch (e) { Bar(e) }", "Bar?"],
  ['FunctionExists("Foo") ? Foo() : 0', ""],
  ["for (i = 0, 2) { global g = i }\ng + pi + color_red + last + FFSAR + a_FFCROP_LEFT", ""],
  ["f = function(x) { x }\nf(1) + Func(Abs)(1)", ""],
  ['Eval("function Foo() { 1 } x = 2")\nFoo() + x + y', "y"],
  ['code = "function Foo() { 1 }"\nEval(code)\nFoo() + anything + Bar()', "Bar?"],
])("%j lacks %j", (text, names) => {
  expect(shown(survey(text).names)).toBe(names);
});

test("imports are followed, in circles too, and only their functions that are called count", () => {
  const texts = {
    "b.avsi": 'Import("c.avsi")\nfunction Used() { Deep() + Lost() }\nfunction Unused() { Other() }',
    "c.avsi": 'global g = 1\nfunction Deep() { false ? Import("b.avsi") : 1 }',
  };
  const { names } = survey('Import("b.avsi")\nUsed() + g', texts);
  expect(names.map(({ name, at }) => [name, locate(at)])).toMatchObject([
    ["Lost", { file: "b.avsi", line: 2, column: 28 }],
  ]);
});

test("code that cannot be read might define any name", () => {
  for (const text of ['Import("b" + ".avsi")', 'Import("b.avsi")'])
    expect(survey(`${text}\nFoo()`)).toMatchObject({ names: [], complete: false });
});

test("all missing files are found, but for those in a try", () => {
  const text = 'Import("a", "b", "c")\nExist("d") ? Import("d") : 0\ntry { Import("e") } catch (e) { }';
  expect(shown(survey(text, { b: "" }).files)).toBe("a c d?");
});

test("libraries and known names count, and a near name is offered", () => {
  const more = { libraries: [{ name: "l", path: "/l", text: "function Mellow() { 1 }" }], known: ["Strength"] };
  expect(survey("Mellow(strength) + Melow()", {}, more).names).toMatchObject([
    { message: "There is no function named 'Melow'. Did you mean 'Mellow'?" },
  ]);
});

test("bad syntax in an import is thrown", () => {
  expect(() => survey('Import("b")', { b: "1 +" })).toThrow(ScriptError);
});

test("exactly the calls without a definition are reported", () => {
  const numbers = fc.uniqueArray(fc.nat(9));
  fc.assert(
    fc.property(numbers, numbers, numbers, (own, imported, called) => {
      const define = (list) => list.map((n) => `function f${n}() { 1 }\n`).join("");
      const text = `Import("b")\n${called.map((n) => `F${n}()\n`).join("")}${define(own)}`;
      const lacking = called.filter((n) => !own.includes(n) && !imported.includes(n));
      expect(shown(survey(text, { b: define(imported) }).names)).toBe(lacking.map((n) => `F${n}`).join(" "));
    }),
  );
});

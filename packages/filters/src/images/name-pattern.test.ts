import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { NamePattern, wildcardTest } from "./name-pattern.ts";

const DIRECTIVES = ["%d", "%06d", "%5.3d", "%-5d", "%.2d", "%+04i", "% d", "%08.3d", "%.0d", "%u", "%04x", "%X", "%o"];

test.each(DIRECTIVES)("%s prints as printf(1) does", (directive) => {
  const numbers = [0, 1, 15, 153, 1234567, ...(/[di]$/.test(directive) ? [-7] : [])];
  const wanted = execFileSync("printf", [`a%%${directive}.png\n`, ...numbers.map(String)], { encoding: "utf8" });
  expect(numbers.map((n) => `${new NamePattern(`a%%${directive}.png`).nameOf(n)}\n`).join("")).toBe(wanted);
});

test("a name gives its number back, in any letter case", () => {
  fc.assert(
    fc.property(fc.constantFrom(...DIRECTIVES), fc.integer(), (directive, n) => {
      const pattern = new NamePattern(`é1${directive}2.png`);
      expect(pattern.numberOf(pattern.nameOf(n).toUpperCase())).toBe(n);
    }),
  );
  expect(["a1.png", "a001.png", "a0x.png"].map((name) => new NamePattern("a%02d.png").numberOf(name))).toEqual(
    Array(3).fill(undefined),
  );
});

test.each(["%s", "%n", "%d%d", "%f", "%999999d", "%*d", "50%"])("%s is refused", (pattern) => {
  expect(() => new NamePattern(pattern)).toThrow(/^file may/);
});

test("wildcards match as the regular expression does, and never take long", () => {
  const words = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 7 });
  fc.assert(
    fc.property(words("aB*?"), words("Ab"), (pattern, name) => {
      const expression = new RegExp(`^${pattern.replaceAll("?", ".").replaceAll("*", ".*")}$`, "i");
      expect(wildcardTest(pattern)(name)).toBe(expression.test(name));
    }),
    { numRuns: 1000 },
  );
  expect(wildcardTest(`${"*a".repeat(40)}b`)("a".repeat(250))).toBe(false);
});

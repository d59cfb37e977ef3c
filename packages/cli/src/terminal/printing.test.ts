import fc from "fast-check";
import { expect, test } from "vitest";
import { escapedJson, table } from "./printing.ts";

const text = fc.string({ unit: fc.constantFrom(...'a \n\r\t\\"\u001b\u007f\u009b\u202e\u2066') });

test("JSON keeps its value, and holds nothing that a terminal obeys", () => {
  fc.assert(
    fc.property(text, (value) => {
      const json = escapedJson(JSON.stringify(value));
      expect(json).toMatch(/^[ -~]+$/);
      expect(JSON.parse(json)).toBe(value);
    }),
  );
});

test("a row of a table is one plain line", () => {
  fc.assert(fc.property(text, (cell) => void expect(table([[cell, "x"]])).toMatch(/^[ -~]+$/)));
});

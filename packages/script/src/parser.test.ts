import { LIMITS, locate, parse, ScriptError } from "@framefarm/script";
import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate, failure } from "../../../tests/support/language.ts";

const SAMPLE = `global g = $1F
function f(int a, val "b") { try { return a[0].Abs / b } catch (e) { e"\\t" + """x""" } }
for (i = 0, 3) { if (i <> 1 && !no) { continue } else { x = function [i] () { i } } } # note
[1.5, f(g, b=2), /* a */ [* b *] -g] \\
  .ArraySize > 2 ? x() : Eval("g")`;

const words = [
  ...SAMPLE.split(/\b|\s/),
  "\n",
  "\r",
  "\\",
  '"',
  "“",
  "\u00a0",
  "__END__",
  "while",
  "break",
  "++",
  "$",
  "*/",
  "e",
];
const texts = fc.oneof(
  fc.string({ unit: "binary", maxLength: 60 }),
  fc.array(fc.constantFrom(...words), { maxLength: 30 }).map((picked) => picked.join(" ")),
  fc
    .tuple(fc.nat(SAMPLE.length), fc.nat(6), fc.constantFrom("", ...words))
    .map(([at, cut, word]) => SAMPLE.slice(0, at) + word + SAMPLE.slice(at + cut)),
);

function succeedsOrNamesItsPlace(work) {
  try {
    work();
    return true;
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    const { line, column, lineText } = locate(error.at);
    expect(line).toBeLessThanOrEqual(error.at.source.text.split(/\r\n?|\n/).length);
    expect(column).toBeLessThanOrEqual(lineText.length + 2);
    expect(error.report()).toMatch(/^test\.avs:\d+:\d+: \S/);
    return false;
  }
}

test("any text either parses or gives an error with a place in it", () => {
  const outcomes = new Set();
  fc.assert(
    fc.property(
      texts,
      (text) => void outcomes.add(succeedsOrNamesItsPlace(() => parse({ name: "test.avs", path: "/test.avs", text }))),
    ),
    { numRuns: 6000 },
  );
  expect(outcomes.size).toBe(2);
});

test("any text either evaluates or gives an error with a place in it", () => {
  expect(evaluate(SAMPLE)).toBe(1n);
  fc.assert(
    fc.property(texts, (text) => void succeedsOrNamesItsPlace(() => evaluate(text, {}, { evaluationSeconds: 0.05 }))),
    { numRuns: 1500 },
  );
});

test.each(["\r\n", "\r", "\u00a0\t\n"])("lines may end with %j", (ending) => {
  expect(evaluate(SAMPLE.replaceAll("\n", ending).replaceAll(" = ", "\u00a0=\t"))).toBe(1n);
});

test.each(["x = “a”", 'x = "a”'])("curly quotes are named: %s", (text) =>
  expect(failure(text)).toContain("curly quote"),
);

test.each([
  ["size", " ".repeat(LIMITS.scriptLength + 1), /a script may hold/],
  ["brackets", "(".repeat(100_000), /may nest 250 levels/],
  ["signs", "-".repeat(100_000), /may nest 250 levels/],
  ["blocks", "if (true) {".repeat(100_000), /may nest 250 levels/],
  ["calls through Eval", 's = "Eval(s)" Eval(s)', /calls may nest/],
  ["time, even under try", "while (true) { try { while (true) { } } catch (e) { } }", /may take 0\.5 s/, 0.5],
  ["strings", 's = "a" while (true) { s = s + s }', /a string may hold/],
  ["arrays", "a = [1] while (true) { a = [a, a] }", /an array may hold/],
  ["nested arrays", "a = [] while (true) { a = [a] }", /arrays may nest/],
])("there is a limit on %s", (_, text, message, evaluationSeconds = 30) =>
  expect(failure(text, {}, { evaluationSeconds })).toMatch(message),
);

test.each([
  ["sums", `0${" + 1".repeat(50_000)}`, 50_000n],
  ["dots", `(1)${".Abs".repeat(50_000)}`, 1n],
  ["choices", `${"false ? 0 : ".repeat(50_000)}7`, 7n],
  ["else if", `${"if (false) { } else ".repeat(20_000)}{ 7 }`, 7n],
])("long runs of %s do not count as nesting", (_, text, value) => expect(evaluate(text)).toBe(value));

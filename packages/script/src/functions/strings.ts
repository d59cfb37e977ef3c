import { type Builtin, defineFunction } from "../builtin.ts";
import { Fault } from "../errors.ts";
import { bool, int, optional, string } from "../params.ts";
import { checkStringLength, foldCase, type Value } from "../values.ts";
import { characterCount, compareCharacters, occurrences, sliceCharacters } from "./characters.ts";
import { StringBuilder } from "./string-builder.ts";

const BLANKS = " \t\u00a0";

function trimLeft(text: string): string {
  let start = 0;
  while (start < text.length && BLANKS.includes(text.charAt(start))) start++;
  return text.slice(start);
}

function trimRight(text: string): string {
  let end = text.length;
  while (end > 0 && BLANKS.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

function ofString(name: string, summary: string, compute: (text: string) => Value): Builtin {
  return defineFunction({ name, summary, params: { text: string() }, run: ({ text }) => compute(text) });
}

function comparison(name: string, summary: string, prepare: (text: string) => string): Builtin {
  return defineFunction({
    name,
    summary,
    params: { a: string(), b: string() },
    run: ({ a, b }) => BigInt(compareCharacters(prepare(a), prepare(b))),
  });
}

export const stringFunctions: readonly Builtin[] = [
  ofString("LCase", "Turns A to Z into lower case.", foldCase),
  ofString("UCase", "Turns a to z into upper case.", (text) => text.replace(/[a-z]+/g, (run) => run.toUpperCase())),
  ofString("StrLen", "The number of characters.", (text) => BigInt(characterCount(text))),
  ofString("RevStr", "The characters in reverse order.", (text) => [...text].reverse().join("")),
  defineFunction({
    name: "LeftStr",
    summary: "The first characters.",
    params: { text: string(), count: int({ min: 0 }) },
    run: ({ text, count }) => sliceCharacters(text, 0, count),
  }),
  defineFunction({
    name: "RightStr",
    summary: "The last characters.",
    params: { text: string(), count: int({ min: 0 }) },
    run: ({ text, count }) => sliceCharacters(text, Math.max(0, characterCount(text) - count)),
  }),
  defineFunction({
    name: "MidStr",
    summary: "The characters from a position on, counted from 1.",
    params: { text: string(), position: int({ min: 1 }), length: optional(int({ min: 0 })) },
    run: ({ text, position, length }) => sliceCharacters(text, position - 1, length),
  }),
  defineFunction({
    name: "FindStr",
    summary: "Where the pattern first occurs, counted from 1, or 0. Letter case counts.",
    params: { text: string(), pattern: string() },
    run: ({ text, pattern }) => {
      const at = pattern === "" ? 0 : occurrences(text, pattern).next().value;
      return at === undefined ? 0n : BigInt(characterCount(text.slice(0, at)) + 1);
    },
  }),
  defineFunction({
    name: "ReplaceStr",
    summary: "Replaces each occurrence of the pattern; with `sig`, in any letter case.",
    params: { text: string(), pattern: string(), replacement: string(), sig: optional(bool(), false) },
    run: ({ text, pattern, replacement, sig }) => {
      if (pattern === "") return text;
      const result = new StringBuilder();
      let done = 0;
      for (const at of sig ? occurrences(foldCase(text), foldCase(pattern)) : occurrences(text, pattern)) {
        result.add(text.slice(done, at));
        result.add(replacement);
        done = at + pattern.length;
      }
      result.add(text.slice(done));
      return result.toString();
    },
  }),
  defineFunction({
    name: "FillStr",
    summary: "Repeats a string.",
    params: { count: int({ min: 1 }), text: optional(string(), " ") },
    run: ({ count, text }) => {
      checkStringLength(count * text.length);
      return text === "" ? "" : text.repeat(count);
    },
  }),
  ofString("TrimLeft", "Removes spaces, tabs and no-break spaces from the start.", trimLeft),
  ofString("TrimRight", "Removes spaces, tabs and no-break spaces from the end.", trimRight),
  ofString("TrimAll", "Removes spaces, tabs and no-break spaces from both ends.", (text) => trimLeft(trimRight(text))),
  comparison("StrCmp", "Negative, 0 or positive as a sorts before, with or after b.", (text) => text),
  comparison("StrCmpi", "Like StrCmp, with A to Z taken for a to z.", foldCase),
  defineFunction({
    name: "Chr",
    summary: "The character with a Unicode code point; 0 gives an empty string.",
    params: { code: int({ min: -128, max: 0x10ffff }) },
    run: ({ code }) => {
      if (code >= 0xd800 && code <= 0xdfff) throw new Fault(`code must not be from 55296 to 57343 (got ${code})`);
      // A negative code is a signed byte.
      return code === 0 ? "" : String.fromCodePoint(code < 0 ? code + 256 : code);
    },
  }),
  ofString("Ord", "The code point of the first character, or 0.", (text) => BigInt(text.codePointAt(0) ?? 0)),
  ofString("StrToUtf8", "The same string, as strings are always Unicode.", (text) => text),
  ofString("StrFromUtf8", "The same string, as strings are always Unicode.", (text) => text),
];

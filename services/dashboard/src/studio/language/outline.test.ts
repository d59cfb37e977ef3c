import { parse } from "@framefarm/script";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { at, CATALOG } from "../../../../../tests/support/editor.ts";
import { completionsAt } from "../editor/completion.ts";
import { bind, parameterAt } from "./binding.ts";
import { callsAround, outlineOf } from "./outline.ts";
import { tokenize } from "./tokens.ts";

describe("the calls around the cursor", () => {
  test.each([
    ["Tweak(h|ue=1)", ["Tweak"]],
    ["a.Blur(1).Twe|ak()", ["Tweak"]],
    ["Overlay(a, Blur(b, |1))", ["Blur", "Overlay"]],
    ["Tweak|", ["Tweak"]],
    ['Subtitle("Blur(|1)")', ["Subtitle"]],
    ['Subtitle("""a ") b"""", |x=1)', ["Subtitle"]],
    [String.raw`Subtitle(e"\")", |x=1)`, ["Subtitle"]],
    ["Tweak(1, /* ) */ [* [* ) *] ) *] |2)", ["Tweak"]],
    ["Tweak(1, \\\n |2)", ["Tweak"]],
    ["Tweak(1, # )\n  \\ |2)", ["Tweak"]],
    ["Tweak(1, |", ["Tweak"]],
    ["Tweak(1,\nBlur(|1)", ["Blur"]],
    ["# Tweak(|1)", []],
    ["__END__\nTweak(|1)", []],
    ["function Soft(clip |c) { c }", []],
    ["blur = 2\nbl|ur", []],
  ])("%j", (marked, names) => {
    const { context, cursor } = at(marked.replace(/\b[ab](?=[.,])/g, "0"));
    expect(callsAround(context.outline, cursor).map(({ name }) => name)).toEqual(names);
  });
});

describe("the parameter under the cursor", () => {
  test.each([
    ["Tweak(|10)", "hue"],
    ["Tweak(10, |)", "sat"],
    ["Tweak(last, |10)", "hue"],
    ["c.Tweak(|h)", "hue"],
    ["c = ColorBars()\nTweak(c, |10)", "hue"],
    ["h = 5\nTweak(h, |10)", "sat"],
    ["c = ColorBars()\nc = c.Blur(1)\nTweak(c, |10)", "hue"],
    ["Tweak(Width() / 2, |10)", "sat"],
    ["Tweak(last.Width, |10)", "sat"],
    ["function F(clip c, float h) { Tweak(h, |10) }", "sat"],
    ["for (i = 0, 3) { Tweak(i, |10) }", "sat"],
    ["Overlay(b, |10, 20)", "x"],
    ["Overlay(a, b, |10, 20)", "x"],
    ["Tweak(SAT=|2)", "sat"],
    ["Tweak(sat=2, |)", undefined],
    ["Trim(0, |9)", "last_frame"],
    ["Trim(0, length=|9)", "length"],
    ["Dissolve(a, b, c, |9)", "overlap"],
    ['function Soft(clip c, float "amount") { c }\nSoft(|2)', "amount"],
  ])("%j is %s", (marked, name) => {
    const { context, cursor } = at(marked);
    const binding = callsAround(context.outline, cursor)
      .map((call) => bind(context, call))
      .find(Boolean);
    expect(parameterAt(binding, cursor)?.name).toBe(name);
  });
});

describe("completion", () => {
  const labels = (marked) => {
    const { context, cursor } = at(marked);
    return completionsAt(context, ["clip.mp4"], cursor, false)?.options.map(({ label }) => label);
  };

  test("offers filters, and the script's own names", () => {
    expect(labels("gain = 2\nfunction Soft(clip c) { c }\ng|")).toEqual(
      expect.arrayContaining(["Tweak", "gain", "Soft"]),
    );
    expect(labels("gain = 2\nlast.|")).not.toContain("gain");
  });

  test("offers the named parameters that are still open", () => {
    const offered = labels("Tweak(10, bright=2, s|)");
    expect(["hue", "sat", "bright", "sse"].filter((name) => offered.includes(name))).toEqual(["sat"]);
  });

  test("offers choices and files", () => {
    expect(labels('Overlay(a, b, mode="|")')).toEqual(["blend", "add"]);
    expect(labels("Overlay(a, b, mode=|)")).toEqual(['"blend"', '"add"']);
    expect(labels('FFVideoSource("c|")')).toEqual(["clip.mp4"]);
  });

  test.each(["# Tw|", "Tweak(1|", '"a"|', "Tweak() |"])("offers nothing at %j", (marked) => {
    expect(labels(marked)).toBeUndefined();
  });
});

const PIECES = [...'()[]{},.="#\\\n $1e*/', "Tweak", "function ", "x", '"""', "[*", "*]", "😀", "last", "for"];

test("any text has an outline, whose tokens are in order and leave out only space", () => {
  const texts = fc.array(fc.constantFrom(...PIECES), { maxLength: 40, size: "max" }).map((pieces) => pieces.join(""));
  fc.assert(
    fc.property(texts, fc.nat(), (text, position) => {
      let end = 0;
      for (const { from, to } of tokenize(text)) {
        expect(from >= end && to > from).toBe(true);
        expect(text.slice(end, from)).toMatch(/^[\s\\]*$/);
        end = to;
      }
      expect(text.slice(end)).toMatch(/^[\s\\]*$/);
      const cursor = position % (text.length + 1);
      const context = { outline: outlineOf(text), catalog: CATALOG };
      expect(completionsAt(context, [], cursor, true)?.from ?? 0).toBeLessThanOrEqual(cursor);
    }),
    { numRuns: 500 },
  );
});

test("the script's functions have the parameters that the engine gives them", () => {
  const text = 'function A(clip c, n, float "by", int_array "rest") { c }\nfunction B { 1 }';
  const brief = (slots) => slots.map(({ name, type, optional }) => [name, type, optional]);
  expect(outlineOf(text).functions.map(({ parameters }) => brief(parameters))).toEqual(
    parse({ name: "a.avs", text }).functions.map(({ slots }) => brief(slots)),
  );
});

import { parse } from "@framefarm/script";
import fc from "fast-check";
import { expect, test } from "vitest";
import { at } from "../../../../../tests/support/editor.ts";
import { clearKnob, filterAt, knobsOf, setKnob, writeNumber } from "./rewrite.ts";

function edited(marked, name, editsOf) {
  const { script, cursor, context } = at(marked);
  const binding = filterAt(context, cursor);
  const knob = knobsOf(binding).find(({ parameter }) => parameter.name === name);
  const edits = editsOf(binding, knob, script);
  return edits.reduceRight((text, { from, to, insert }) => text.slice(0, from) + insert + text.slice(to), script);
}
const set = (marked, name, text) => edited(marked, name, (binding, knob) => setKnob(binding, knob, text));
const clear = (marked, name) => edited(marked, name, (binding, knob, script) => clearKnob(script, binding, knob));

test.each([
  ["Tweak(|10, 2)", "sat", "Tweak(10, 7)"],
  ["Tweak(| SAT = - 2 /* why */ )", "sat", "Tweak( SAT = 7 /* why */ )"],
  ["Tweak(|10) # note", "bright", "Tweak(10, bright=7) # note"],
  ["Tweak(|)", "sat", "Tweak(sat=7)"],
  ["c.Twe|ak.Blur(1)", "sat", "c.Tweak(sat=7).Blur(1)"],
  ["Tweak(|hue=1 # note\n \\ )", "sat", "Tweak(hue=1, sat=7 # note\n \\ )"],
  ["Blur(|amountV=1)", "amountH", "Blur(7, amountV=1)"],
  ["Crop(|2, 4)", "width", "Crop(2, 4, 7)"],
  ["Crop(|2, 4)", "height", "Crop(2, 4)"],
  ["Crop(0, 0, Wid|th() / 2, $10)", "height", "Crop(0, 0, Width() / 2, 7)"],
  ["Tweak(|sat=1 + 1)", "sat", "Tweak(sat=1 + 1)"],
])("%j with %s at 7 is %j", (marked, name, expected) => {
  expect(set(marked, name, "7")).toBe(expected);
});

test.each([
  ["Tweak(|1, sat=2, bright=3)", "Tweak(1, bright=3)"],
  ["Tweak(|sat=2, bright=3)", "Tweak(bright=3)"],
  ["Tweak(|1, /* why */sat=2)", "Tweak(1/* why */)"],
  ["Tweak(|sat=2)", "Tweak()"],
])("%j without sat is %j", (marked, expected) => {
  expect(clear(marked, "sat")).toBe(expected);
});

test("colours and parameters without effect get no slider, and expressions are told apart", () => {
  const states = (marked) => {
    const { context, cursor } = at(marked);
    return knobsOf(filterAt(context, cursor)).map(({ parameter, state }) => `${parameter.name} ${state}`);
  };
  expect(states("Tweak(|-1, 2 * x)")).toEqual(["hue literal", "sat expression", "bright absent"]);
  expect(states('Subtitle(|"a", text_color=$FF0000)')).toEqual(["x absent"]);
});

const NAMES = ["hue", "sat", "bright"];
const gap = fc.constantFrom("", " ", "\t", " /* ,) */ ", " [* [* ( *] *] ", " \\\n ", " # ), sat=1\n \\ ");
const argument = fc.constantFrom("1", "-2.5", "+.5", "- 3", "$1F", "4.", "2 * 3", "Width(last)", "(1 > 0 ? -1 : 1)");

/** A call of Tweak with the cursor in its name, among look-alikes. */
const scripts = fc
  .record({
    before: fc.constantFrom("", "Tweak(sat=9)\n", '# Tweak(\ns = """Tweak(" """\n', "x = "),
    head: fc.constantFrom(["", []], ["last.", []], ["", ["last"]], ["Blur(1).", []], ["", ["Blur(last, 1)"]]),
    positional: fc.nat(3),
    named: fc.shuffledSubarray(NAMES),
    values: fc.array(argument, { minLength: 3, maxLength: 3 }),
    gaps: fc.infiniteStream(gap),
    after: fc.constantFrom("", ".Blur(1)", " # sat=1)", "\nTweak(sat=9)"),
  })
  .map(({ before, head: [receiver, clip], positional, named, values, gaps, after }) => {
    const space = () => gaps.next().value;
    const byName = named.filter((name) => NAMES.indexOf(name) >= positional);
    const args = [
      ...clip,
      ...values.slice(0, positional),
      ...byName.map((name) => `${name}${space()}=${space()}${values[NAMES.indexOf(name)]}`),
    ];
    const start = before + receiver;
    return {
      start,
      after,
      skipped: clip.length,
      call: `Tweak(${args.map((one) => space() + one + space()).join(",")})`,
    };
  });

/** The arguments of the call at `offset` by name, as the engine's parser reads them. */
function parsedArguments(text, offset, skipped) {
  let found = [];
  JSON.stringify(parse({ name: "a.avs", text }).body, (_, node) => {
    if (node?.offset === offset && node.name === "Tweak") found = node.args;
    return typeof node === "bigint" ? 0 : node;
  });
  const plain = (node) =>
    JSON.parse(
      JSON.stringify(node, (key, value) =>
        key === "offset" ? undefined : typeof value === "bigint" ? Number(value) : value,
      ),
    );
  return Object.fromEntries(found.slice(skipped).map(({ name, value }, i) => [name ?? NAMES[i], plain(value)]));
}

test("the engine reads the new value, and all else as before", () => {
  const values = fc.integer({ min: -1e6, max: 1e6 }).map((thousandths) => thousandths / 1000);
  fc.assert(
    fc.property(scripts, fc.constantFrom(...NAMES), values, ({ start, call, after, skipped }, name, value) => {
      const marked = `${start}|${call}${after}`;
      const text = set(marked, name, writeNumber(value, { type: "float" }, 0.001));
      const old = parsedArguments(start + call + after, start.length, skipped);
      const literal = { kind: "literal", value: Math.abs(value) };
      const isNumber = !old[name] || (old[name].operand ?? old[name]).kind === "literal";
      const expected = isNumber ? { ...old, [name]: value < 0 ? { kind: "negate", operand: literal } : literal } : old;
      expect(parsedArguments(text, start.length, skipped)).toEqual(expected);
      expect(text.startsWith(start) && text.endsWith(after)).toBe(true);
      const comments = /\/\*.*?\*\/|\[\*|#.*|\\/g;
      expect(text.match(comments)).toEqual(marked.match(comments));
      if (!old[name]) expect(clear(`${start}|${text.slice(start.length)}`, name)).toBe(start + call + after);
    }),
    { numRuns: 400 },
  );
});

test.each([
  [0.1 + 0.2, "float", 0.01, "0.3"],
  [1e-7, "float", 0.01, "0.0000001"],
  [25, "float", 0.5, "25.0"],
  [16, "float", 1, "16"],
  [-0.2, "int", 1, "0"],
  [12345, "int", 1, "12345"],
])("%d as %s in steps of %d is written %s", (value, type, step, text) => {
  expect(writeNumber(value, { type }, step)).toBe(text);
});

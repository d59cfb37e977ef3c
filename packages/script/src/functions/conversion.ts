import { type Builtin, defineFunction } from "../builtin.ts";
import { Fault } from "../errors.ts";
import { any, int, long, optional, refine, repeated, string } from "../params.ts";
import type { Scope } from "../scope.ts";
import { FunctionValue, isArray, isNumeric, toNumber, type Value } from "../values.ts";
import { sliceCharacters } from "./characters.ts";
import { leadingFloat, leadingHexadecimal } from "./number-parsing.ts";
import { printf } from "./printf.ts";
import { StringBuilder } from "./string-builder.ts";

/** What `String(value)` gives: nothing for a clip, an array or the undefined value. */
export function textOf(value: Value): string {
  if (typeof value === "string" || typeof value === "boolean" || typeof value === "bigint") return String(value);
  if (isNumeric(value)) return printf("%f", toNumber(value));
  return value instanceof FunctionValue ? value.describe() : "";
}

interface Item {
  readonly name?: string;
  readonly value: Value;
}

const item = refine(any(), (given): Item => {
  if (!isArray(given)) return { value: given };
  const [name, value] = given;
  if (given.length === 2 && typeof name === "string") return { name, value };
  throw new Fault('may hold arrays only of the form ["name", value]');
});

/** Gives the value for the text between each pair of braces, in turn. */
function fieldReader(items: readonly Item[], scope: Scope): (field: string) => Value {
  const byName = new Map(items.toReversed().map(({ name, value }) => [name, value]));
  let next = 0;
  return (field) => {
    const shown = `{${field.slice(0, 80)}}`;
    if (/^[a-z_]\w*$/i.test(field)) {
      if (byName.has(field)) return byName.get(field);
      if (scope.has(field.toLowerCase())) return scope.get(field.toLowerCase());
      throw new Fault(`${shown} names neither a value nor a variable`);
    }
    const index = field === "" ? next++ : Number.parseInt(field, 10);
    if (Number.isNaN(index)) throw new Fault(`braces may hold a name, an index or nothing (got ${shown})`);
    const found = items[index];
    if (!found) throw new Fault(`${shown} asks for the value at index ${index}, but the count is ${items.length}`);
    return found.value;
  };
}

function hexValue(name: string, bits: number): Builtin {
  return defineFunction({
    name,
    summary: `The hexadecimal number at a position of the string, as a signed ${bits}-bit integer, or 0.`,
    params: { text: string(), pos: optional(int(), 1) },
    run: ({ text, pos }) => (pos < 1 ? 0n : BigInt.asIntN(bits, leadingHexadecimal(sliceCharacters(text, pos - 1)))),
  });
}

export const conversionFunctions: readonly Builtin[] = [
  defineFunction({
    name: "String",
    summary: "A value as text. For a number, `format` is that of C's printf, with one %f, %e or %g.",
    params: { value: any(), format: optional(string()) },
    run: ({ value, format }) =>
      format !== undefined && isNumeric(value) ? printf(format, toNumber(value)) : textOf(value),
  }),
  defineFunction({
    name: "Format",
    summary:
      'Fills in `{}` with the next value, `{0}` with one by index, and `{name}` with a `["name", value]` pair or a variable; `{{` and `}}` give braces.',
    params: { format: string(), values: repeated(item, 0) },
    run: ({ format, values }, { scope, clock }) => {
      const read = fieldReader(values, scope);
      return StringBuilder.replacing(format, /\{\{|\}\}|\{([^}]*)\}|[{}]/g, ([whole, field]) => {
        clock.tick();
        if (field !== undefined) return textOf(read(field));
        if (whole.length === 2) return whole.charAt(0);
        throw new Fault(`format has a ${whole} without a partner; for the character, write ${whole}${whole}`);
      });
    },
  }),
  defineFunction({
    name: "Hex",
    summary: "The low 32 bits in hexadecimal, padded with zeros to a width of up to 8.",
    params: { value: long(), width: optional(int(), 0) },
    run: ({ value, width }) => BigInt.asUintN(32, value).toString(16).toUpperCase().padStart(Math.min(width, 8), "0"),
  }),
  defineFunction({
    name: "Value",
    summary: "The float at the start of the string, or 0.",
    params: { text: string() },
    run: ({ text }) => leadingFloat(text),
  }),
  hexValue("HexValue", 32),
  hexValue("HexValue64", 64),
];

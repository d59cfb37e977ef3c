import { type Binding, bind, type Context, literalNumber } from "../language/binding.ts";
import { type Argument, callsAround } from "../language/outline.ts";
import type { Parameter } from "../language/signatures.ts";
import type { Span } from "../language/tokens.ts";

export interface Edit extends Span {
  readonly insert: string;
}

/** A numeric parameter of a call. */
export type Knob = { readonly parameter: Parameter } & (
  | { readonly state: "literal"; readonly value: number; readonly span: Span }
  | { readonly state: "expression"; readonly span: Span }
  /** Blocked: it can be given only by position, and one before it is missing. */
  | { readonly state: "absent" | "blocked" }
);

/** The innermost filter call around the cursor; `Width()` in a resizer's arguments is not one. */
export function filterAt(context: Context, position: number): Binding | undefined {
  for (const call of callsAround(context.outline, position)) {
    const binding = bind(context, call);
    if (binding && binding.signature.returns !== "value") return binding;
  }
  return undefined;
}

export function knobsOf(binding: Binding): Knob[] {
  return binding.signature.parameters.filter(isTunable).flatMap((parameter): Knob[] => {
    const argument = argumentOf(binding, parameter);
    if (!argument) {
      if (binding.positional.has(parameter)) return [];
      return [{ parameter, state: parameter.named || binding.next === parameter ? "absent" : "blocked" }];
    }
    const span = { from: argument.value[0]?.from ?? argument.to, to: argument.to };
    const value = literalNumber(argument.value);
    return [
      value === undefined ? { parameter, state: "expression", span } : { parameter, state: "literal", value, span },
    ];
  });
}

/** A colour is three numbers in one, which no slider can move sensibly. */
function isTunable({ name, type, repeated, inert, refused }: Parameter): boolean {
  return (type === "int" || type === "float") && !repeated && !inert && !refused && !/(^|_)color(_|$)/i.test(name);
}

function argumentOf({ call, parameters }: Binding, parameter: Parameter): Argument | undefined {
  return call.args.find((argument) => parameters.get(argument) === parameter);
}

/** Gives the knob this value and touches nothing else. No edit for an expression or a blocked parameter. */
export function setKnob({ call }: Binding, knob: Knob, written: string): Edit[] {
  if (knob.state === "literal") return [{ ...knob.span, insert: written }];
  if (knob.state !== "absent") return [];
  const { name, named } = knob.parameter;
  const text = named ? `${name}=${written}` : written;
  const insertAt = (from: number, insert: string): Edit[] => [{ from, to: from, insert }];
  if (call.inside === undefined) return insertAt(call.to, `(${text})`);
  const previous = call.args.findLast((argument) => named || argument.name === undefined);
  if (previous) return insertAt(previous.to, `, ${text}`);
  return insertAt(call.inside, call.args.length > 0 ? `${text}, ` : text);
}

/** Takes a named argument out, with its comma; comments and line breaks around it stay. */
export function clearKnob(script: string, binding: Binding, { parameter }: Knob): Edit[] {
  const argument = argumentOf(binding, parameter);
  if (argument?.name === undefined) return [];
  const { commas } = binding.call;
  const comma = commas.findLast((at) => at < argument.from) ?? commas.find((at) => at >= argument.to);
  const cut = (from: number, to: number): Edit => ({ from, to, insert: "" });
  if (comma === undefined) return [cut(argument.from, argument.to)];
  const afterComma = comma + 1 + (/^ */.exec(script.slice(comma + 1))?.[0].length ?? 0);
  return [cut(comma, afterComma), cut(argument.from, argument.to)].sort((a, b) => a.from - b.from);
}

/** AviSynth has no exponents. A float keeps its point, which decides between overloads such as AssumeFPS's. */
export function writeNumber(value: number, { type }: Parameter, step: number): string {
  const digits = (number: number): string =>
    (number + 0).toLocaleString("en-US", { useGrouping: false, maximumFractionDigits: 9 }).replace(/^-0$/, "0");
  if (type === "int") return digits(Math.round(value));
  const text = digits(value);
  return step < 1 && !text.includes(".") ? `${text}.0` : text;
}

import { type Argument, type Call, nesting, type Outline } from "./outline.ts";
import type { Catalog, Parameter, Signature } from "./signatures.ts";
import type { Token } from "./tokens.ts";

/** A script, and the functions that it may call. */
export interface Context {
  readonly outline: Outline;
  readonly catalog: Catalog;
}

/** A call, with the overload that it means. */
export interface Binding {
  readonly call: Call;
  readonly signature: Signature;
  /** The parameter of each written argument. */
  readonly parameters: ReadonlyMap<Argument, Parameter>;
  /** The parameter that one more positional argument would fill. */
  readonly next: Parameter | undefined;
  /** Those given by position, which includes the clip before the dot and the implicit `last`. */
  readonly positional: ReadonlySet<Parameter>;
}

/** "value" is anything but a clip; undefined is anything. */
type Kind = "clip" | "int" | "float" | "string" | "bool" | "value" | undefined;
const DECLARED_KINDS = ["clip", "int", "float", "string", "bool"] as const;
const LONGEST_ALIAS_CHAIN = 8;

export function overloadsOf({ outline, catalog }: Context, name: string): readonly Signature[] {
  const key = name.toLowerCase();
  return [...outline.functions.filter((own) => own.name.toLowerCase() === key), ...(catalog.get(key) ?? [])];
}

/**
 * Chooses as the engine does: the arguments as they stand, then with `last` before them. Where nothing fits, as while
 * a call is being typed, the reading with the fewest faults wins. Undefined for an unknown name.
 */
export function bind(context: Context, call: Call): Binding | undefined {
  const written = call.args
    .filter(({ name }) => name === undefined)
    .map((argument): Given => ({ argument, kind: kindOf(context, argument.value) }));
  const given = call.method ? [{ kind: undefined }, ...written] : written;
  const readings = [given, [{ kind: "clip" } as const, ...given]].flatMap((positional) =>
    overloadsOf(context, call.name).map((signature) => read(call, signature, positional)),
  );
  return readings.sort((a, b) => a.faults - b.faults)[0];
}

interface Given {
  readonly argument?: Argument;
  readonly kind: Kind;
}

function read(call: Call, signature: Signature, given: readonly Given[]): Binding & { faults: number } {
  const parameters = new Map<Argument, Parameter>();
  const positional = new Set<Parameter>();
  const slots = signature.parameters;
  let faults = 0;
  let index = 0;
  for (const { argument, kind } of given) {
    while (slots[index]?.repeated && !fits(kind, slots[index])) index++;
    const slot = slots[index];
    if (!fits(kind, slot)) faults += 100;
    if (!slot) continue;
    if (argument) parameters.set(argument, slot);
    positional.add(slot);
    if (!slot.repeated) index++;
  }
  const filled = new Set(positional);
  for (const argument of call.args) {
    if (argument.name === undefined) continue;
    const slot = slots.find(({ name, named }) => named && name.toLowerCase() === argument.name?.toLowerCase());
    if (!slot || filled.has(slot)) faults += 100;
    if (!slot) continue;
    parameters.set(argument, slot);
    filled.add(slot);
  }
  faults += slots.filter((slot) => !slot.optional && !slot.repeated && !filled.has(slot)).length;
  return { call, signature, parameters, positional, next: slots[index], faults };
}

function fits(kind: Kind, slot: Parameter | undefined): boolean {
  if (!slot) return false;
  if (kind === undefined || slot.type === "val" || kind === slot.type) return true;
  return kind === "value" ? slot.type !== "clip" : kind === "int" && slot.type === "float";
}

/** The value of a number as written, with its sign; undefined for any other expression. */
export function literalNumber(value: readonly Token[]): number | undefined {
  const last = value.at(-1);
  const sign = value.length === 1 ? "+" : value.length === 2 ? value[0]?.text : undefined;
  if (last?.kind !== "number" || (sign !== "+" && sign !== "-")) return undefined;
  if (last.text.startsWith("$") && !/^\$[\da-f]{1,8}$/i.test(last.text)) return undefined;
  const size = last.text.startsWith("$") ? Number.parseInt(last.text.slice(1), 16) | 0 : Number(last.text);
  return sign === "-" ? 0 - size : size;
}

/** Goes by the last operand outside brackets: `a.Trim(0, 9)` is a clip, and `a.Width` is none. */
function kindOf(context: Context, value: readonly Token[], hops = 0): Kind {
  if (literalNumber(value) !== undefined) return value.at(-1)?.text.includes(".") ? "float" : "int";
  let depth = 0;
  const outer = value.filter((token) => {
    depth += nesting(token);
    return depth === 0 && nesting(token) === 0;
  });
  const last = outer.at(-1);
  if (value.at(-1)?.text === "]") return undefined;
  if (!last)
    return value[0]?.text === "(" && hops < LONGEST_ALIAS_CHAIN
      ? kindOf(context, value.slice(1, -1), hops + 1)
      : undefined;
  if (!outer.some(({ text }) => text === "?") && outer.some(({ text }) => /^([-*/%!<>]|.=|&&|\|\|)$/.test(text))) {
    return "value";
  }
  if (last.kind === "string") return "string";
  if (last.kind === "number") return "value";
  if (last.kind === "keyword") return /^(true|false|yes|no)$/i.test(last.text) ? "bool" : undefined;
  const key = last.text.toLowerCase();
  const isBare = value.at(-1) === last && outer.at(-2)?.text !== ".";
  if (isBare && key === "last") return "clip";
  const variable = context.outline.variables.findLast(({ name, from, value: assigned }) => {
    return isBare && name.toLowerCase() === key && (assigned.at(-1)?.to ?? from) <= last.from;
  });
  if (variable?.type) return DECLARED_KINDS.find((kind) => kind === variable.type);
  if (variable) return hops < LONGEST_ALIAS_CHAIN ? kindOf(context, variable.value, hops + 1) : undefined;
  // These hand on whatever they are given.
  if (/^(default|select|eval|apply|import|arrayget)$/.test(key)) return undefined;
  return overloadsOf(context, key)[0]?.returns;
}

/** The parameter that the cursor is in, or would start. */
export function parameterAt({ call, parameters, next }: Binding, position: number): Parameter | undefined {
  const argument = argumentAt(call, position);
  if (argument) return parameters.get(argument);
  return call.args.some(({ name, to }) => name !== undefined && to <= position) ? undefined : next;
}

/** The argument between the same commas as `position`. */
export function argumentAt({ args, commas }: Call, position: number): Argument | undefined {
  const place = (offset: number): number => commas.findLastIndex((comma) => comma < offset);
  const wanted = place(position);
  return args.find(({ from }) => place(from) === wanted);
}

import { VerbatimFault } from "./errors.ts";
import { ClipValue, FunctionValue, isArray, isNumeric, typeName, type Value } from "./values.ts";

const SLOT_TYPES = ["val", "bool", "int", "float", "string", "clip", "func"] as const;
export type SlotType = (typeof SLOT_TYPES)[number];

/** One parameter of a function, built in or written in a script. */
export interface Slot {
  readonly name: string;
  readonly type: SlotType;
  readonly optional: boolean;
  /** Whether a call may give it by name. */
  readonly named: boolean;
  /** For a parameter that gathers a run of arguments, or takes an array: how many it needs. */
  readonly atLeast?: 0 | 1;
}

export interface Signature {
  readonly name: string;
  readonly slots: readonly Slot[];
}

export interface Arguments {
  readonly positional: readonly Value[];
  readonly named: readonly (readonly [name: string, value: Value])[];
}

/** The parameter that `int_array "name"` and the like declare, or undefined if `typeWord` is no type. */
export function declaredSlot(typeWord: string, name: string, quoted: boolean): Slot | undefined {
  const word = typeWord.toLowerCase().replace(/^array/, "val_array");
  const [, base, array, nonEmpty] = /^([a-z]+)(_array(_nz)?)?$/.exec(word) ?? [];
  const type = SLOT_TYPES.find((known) => known === base);
  if (!type) return undefined;
  return { name, type, optional: quoted, named: quoted, atLeast: array ? (nonEmpty ? 1 : 0) : undefined };
}

export function describeSignature({ name, slots }: Signature): string {
  const parts = slots.map(({ type, atLeast, name, optional }) => {
    return `${type}${atLeast === undefined ? "" : "..."} ${optional ? `"${name}"` : name}`;
  });
  return `${name}(${parts.join(", ")})`;
}

/** A strict match does not take an int for a float: that is how overloads on the two are told apart. */
export function hasType(value: Value, type: SlotType, strict: boolean = false): boolean {
  switch (type) {
    case "val":
      return true;
    case "bool":
      return typeof value === "boolean";
    case "int":
      return typeof value === "bigint";
    case "float":
      return isNumeric(value) && !(strict && typeof value === "bigint");
    case "string":
      return typeof value === "string";
    case "clip":
      return value instanceof ClipValue;
    case "func":
      return value instanceof FunctionValue;
  }
}

/** A value for each slot, or undefined if the arguments do not fit. */
export function bindPositional(slots: readonly Slot[], args: readonly Value[], strict: boolean): Value[] | undefined {
  const bound: Value[] = [];
  let next = 0;
  for (const { type, optional, atLeast, named } of slots) {
    const value = args[next];
    if (atLeast === undefined) {
      const absent = next >= args.length;
      if (absent ? !optional && !named : !(optional && value === undefined) && !hasType(value, type, strict)) {
        return undefined;
      }
      bound.push(value);
      next++;
    } else if (type !== "val" && isArray(value)) {
      if (value.length < atLeast || !value.every((item) => hasType(item, type, strict))) return undefined;
      bound.push(value);
      next++;
    } else {
      const start = next;
      while (next < args.length && hasType(args[next], type, strict)) next++;
      if (next === start && atLeast === 1 && !optional) return undefined;
      bound.push(next === start && optional ? undefined : args.slice(start, next));
    }
  }
  return next >= args.length ? bound : undefined;
}

export function slotNamed(slots: readonly Slot[], name: string): number {
  const key = name.toLowerCase();
  return slots.findIndex((slot) => slot.named && slot.name.toLowerCase() === key);
}

/** Adds the named arguments to `bound`. The signature has a slot for each. */
export function bindNamed(signature: Signature, bound: Value[], named: Arguments["named"]): void {
  const refuse = (problem: string): VerbatimFault => {
    return new VerbatimFault(`${signature.name}: ${problem}\nUsage: ${describeSignature(signature)}`);
  };
  for (const [name, value] of named) {
    const index = slotNamed(signature.slots, name);
    const slot = signature.slots[index];
    if (!slot) throw refuse(`there is no argument named ${name}`);
    if (bound[index] !== undefined) throw refuse(`${slot.name} is given twice`);
    if (value === undefined) continue;
    const items = slot.atLeast !== undefined && isArray(value) ? value : [value];
    const wrong = items.findIndex((item) => !hasType(item, slot.type));
    if (wrong >= 0) throw refuse(`${slot.name} must be of type ${slot.type} (got ${typeName(items[wrong])})`);
    if (items.length < (slot.atLeast ?? 0)) throw refuse(`${slot.name} must not be empty`);
    bound[index] = slot.atLeast === undefined ? value : items;
  }
  const missing = signature.slots.find((slot, i) => slot.named && !slot.optional && bound[i] === undefined);
  if (missing) throw refuse(`${missing.name} is missing`);
}

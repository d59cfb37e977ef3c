import { LimitFault } from "./errors.ts";
import { LIMITS } from "./limits.ts";

/** What the language knows of a clip: only that it is one. The engine's Clip extends this. */
export abstract class ClipValue {
  readonly valueType = "clip";
}

/** A function as a value: a function object, or a named function wrapped by `Func`. */
export abstract class FunctionValue {
  readonly valueType = "function";
  abstract describe(): string;
}

/** A 32-bit float. AviSynth+ keeps these apart from doubles, and an operation on two of them rounds to 32 bits. */
export class Single {
  readonly value: number;
  constructor(value: number) {
    this.value = Math.fround(value);
  }
}

/** Integers are `bigint` (64 bits, wrapping) and doubles are `number`. */
export type Value =
  undefined | boolean | bigint | number | Single | string | ClipValue | FunctionValue | readonly Value[];

export type Numeric = bigint | number | Single;

export function isArray(value: Value): value is readonly Value[] {
  return Array.isArray(value);
}

export function isNumeric(value: Value): value is Numeric {
  return typeof value === "bigint" || typeof value === "number" || value instanceof Single;
}

export function toNumber(value: Numeric): number {
  return value instanceof Single ? value.value : Number(value);
}

/** The float that AviSynth+ makes of an integer: 32 bits where they hold it exactly. */
export function integerToFloat(value: bigint): Single | number {
  return value >= -16_777_216n && value <= 16_777_216n ? new Single(Number(value)) : Number(value);
}

export function typeName(value: Value): string {
  if (value === undefined) return "undefined";
  if (typeof value === "boolean") return "bool";
  if (typeof value === "bigint") return "int";
  if (typeof value === "string") return "string";
  if (isNumeric(value)) return "float";
  return isArray(value) ? "array" : value.valueType;
}

/** Lower case for A to Z only, as AviSynth compares names and strings. */
export function foldCase(text: string): string {
  return /[^ -~]/.test(text) ? text.replace(/[A-Z]+/g, (run) => run.toLowerCase()) : text.toLowerCase();
}

export function checkStringLength(length: number): void {
  if (length > LIMITS.stringLength) {
    throw new LimitFault(`a string may hold ${LIMITS.stringLength} characters (this one would hold ${length})`);
  }
}

interface Extent {
  readonly size: number;
  readonly depth: number;
}

/** Kept per array, because `a = [a, a]` in a loop makes one that no walk would finish. */
const extents = new WeakMap<readonly Value[], Extent>();

function extentOf(items: readonly Value[]): Extent {
  const known = extents.get(items);
  if (known) return known;
  const extent = { size: items.length, depth: 1 };
  for (const item of items) {
    if (!isArray(item)) continue;
    const inner = extentOf(item);
    extent.size += inner.size;
    extent.depth = Math.max(extent.depth, inner.depth + 1);
  }
  extents.set(items, extent);
  return extent;
}

/** Every array that a script builds passes through here. */
export function checkedArray(items: readonly Value[]): readonly Value[] {
  const { size, depth } = extentOf(items);
  if (size > LIMITS.arraySize) throw new LimitFault(`an array may hold ${LIMITS.arraySize} elements`);
  if (depth > LIMITS.nesting) throw new LimitFault(`arrays may nest ${LIMITS.nesting} deep`);
  return items;
}

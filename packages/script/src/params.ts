import { Fault } from "./errors.ts";
import type { Slot, SlotType } from "./signature.ts";
import { ClipValue, FunctionValue, isArray, isNumeric, toNumber, typeName, type Value } from "./values.ts";

/** What the reference and editors say about a parameter. */
export interface ParamFacts {
  readonly default?: boolean | number | bigint | string;
  readonly min?: number;
  readonly max?: number;
  readonly choices?: readonly string[];
  /** It names a file that the function reads. */
  readonly file?: boolean;
  /** Why it is accepted although it changes nothing. */
  readonly inert?: string;
  /** It would change the result and is not implemented, so any value but the default is an error. */
  readonly refused?: boolean;
}

/** A parameter of a built-in function, which gives the function a value of type T. */
export interface Param<T> extends Omit<Slot, "name">, ParamFacts {
  /** Throws a Fault whose message continues a sentence that starts with the parameter's name. */
  readonly read: (value: Value) => T;
}

export type Params = Readonly<Record<string, Param<unknown>>>;
export type ArgumentsOf<P extends Params> = { [Name in keyof P]: ReturnType<P[Name]["read"]> };

interface Range {
  readonly min?: number;
  readonly max?: number;
}

/** A required parameter of the values that `accepts` lets through. */
export function param<T extends Value>(type: SlotType, accepts: (value: Value) => value is T): Param<T> {
  const read = (value: Value): T => {
    if (accepts(value)) return value;
    throw new Fault(`must be of type ${type} (got ${typeName(value)})`);
  };
  return { type, optional: false, named: false, read };
}

/** `base`, with its value checked or converted by `convert`. */
export function refine<T, U>(base: Param<T>, convert: (value: T) => U, facts: ParamFacts = {}): Param<U> {
  return { ...base, ...facts, read: (value) => convert(base.read(value)) };
}

function within(value: number, { min = -Infinity, max = Infinity }: Range): number {
  if (!(value < min || value > max)) return value;
  const bounds = min === -Infinity ? `at most ${max}` : max === Infinity ? `at least ${min}` : `from ${min} to ${max}`;
  throw new Fault(`must be ${bounds} (got ${value})`);
}

export const any = (): Param<Value> => param("val", (_): _ is Value => true);
export const bool = (): Param<boolean> => param("bool", (value) => typeof value === "boolean");
export const string = (): Param<string> => param("string", (value) => typeof value === "string");
/** An integer with all its 64 bits. */
export const long = (): Param<bigint> => param("int", (value) => typeof value === "bigint");
export const anyClip = (): Param<ClipValue> => param("clip", (value) => value instanceof ClipValue);
export const func = (): Param<FunctionValue> => param("func", (value) => value instanceof FunctionValue);
export const filePath = (): Param<string> => ({ ...string(), file: true });
/** Any float, NaN and the infinities included. */
export const double = (): Param<number> => refine(param("float", isNumeric), toNumber);

export function array(): Param<readonly Value[]> {
  return refine(any(), (value) => {
    if (isArray(value)) return value;
    throw new Fault(`must be an array (got ${typeName(value)})`);
  });
}

export function int(range: Range = {}): Param<number> {
  return refine(long(), (value) => within(Number(value), range), range);
}

/** A finite float. */
export function float(range: Range = {}): Param<number> {
  const check = (value: number): number => {
    if (!Number.isFinite(value)) throw new Fault(`must be a finite number (got ${value})`);
    return within(value, range);
  };
  return refine(double(), check, range);
}

/** One of some words, in any letter case. */
export function choice<const Word extends string>(choices: readonly Word[]): Param<Word> {
  const pick = (text: string): Word => {
    const word = choices.find((word) => word.toLowerCase() === text.toLowerCase());
    if (word !== undefined) return word;
    throw new Fault(`must be one of ${choices.map((word) => `"${word}"`).join(", ")} (got "${text}")`);
  };
  return refine(string(), pick, { choices });
}

/** May be left out, or given by name. */
export function optional<T>(base: Param<T>): Param<T | undefined>;
export function optional<T extends ParamFacts["default"]>(base: Param<T>, fallback: NoInfer<T>): Param<T>;
export function optional(base: Param<unknown>, fallback?: ParamFacts["default"]): Param<unknown> {
  const read = (value: Value): unknown => (value === undefined ? fallback : base.read(value));
  return { ...base, optional: true, named: true, default: fallback, read };
}

/** Required, but may be given by name. */
export function named<T>(base: Param<T>): Param<T> {
  return { ...base, named: true };
}

/** A run of arguments, or one array of them. */
export function repeated<T>(base: Param<T>, atLeast: 0 | 1 = 1): Param<T[]> {
  return { ...base, atLeast, read: (value) => (isArray(value) ? value : [value]).map(base.read) };
}

/** Accepted for compatibility; the reference gives `reason` for its having no effect. */
export function inert(base: Param<unknown>, reason: string): Param<unknown> {
  return { ...optional(base), inert: reason };
}

/** Not implemented: any value but the `neutral` ones is an error, as ignoring it would change the result. */
export function refused<T extends ParamFacts["default"]>(base: Param<T>, ...neutral: NoInfer<T>[]): Param<unknown> {
  const check = (value: T): void => {
    if (!neutral.includes(value)) throw new Fault(`is not supported (got ${String(value)}); leave it out`);
  };
  return { ...optional(refine(base, check)), default: neutral[0], refused: true };
}

import type { Operator } from "@framefarm/native";

/** A value is always an integer from `low` to `high`. */
export interface WholeRange {
  readonly low: number;
  readonly high: number;
}

const TESTS: readonly Operator[] = ["less", "atMost", "equal", "unequal", "and", "or", "xor"];

/** The range of these values, if 32-bit floats hold it exactly. */
export function spanning(...values: readonly number[]): WholeRange | undefined {
  const exact = values.every((value) => Number.isInteger(value) && Math.abs(value) <= 2 ** 24);
  return exact ? { low: Math.min(...values), high: Math.max(...values) } : undefined;
}

/** What is known of an operator's result, from what is known of its operands. */
export function rangeOf(op: Operator, [a, b, c]: readonly (WholeRange | undefined)[]): WholeRange | undefined {
  if (TESTS.includes(op)) return spanning(0, 1);
  if (op === "select") return b && c && spanning(b.low, b.high, c.low, c.high);
  if (!a) return undefined;
  if (op === "negate") return spanning(-a.low, -a.high);
  if (op === "abs") return spanning(Math.max(0, a.low, -a.high), Math.max(-a.low, a.high));
  if (!b) return undefined;
  switch (op) {
    case "add":
      return spanning(a.low + b.low, a.high + b.high);
    case "subtract":
      return spanning(a.low - b.high, a.high - b.low);
    case "multiply":
      return spanning(a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high);
    case "min":
    case "max":
      return spanning(Math[op](a.low, b.low), Math[op](a.high, b.high));
    case "bitAnd":
    case "bitOr":
    case "bitXor": {
      const size = 2 ** (32 - Math.clz32(Math.max(a.high, b.high, ~a.low, ~b.low)));
      return spanning(a.low < 0 || b.low < 0 ? -size : 0, size - 1);
    }
    default:
      return undefined;
  }
}

import { VerbatimFault } from "./errors.ts";
import type { Comparison, ProductOperator } from "./syntax.ts";
import { checkStringLength, foldCase, isArray, isNumeric, Single, toNumber, typeName, type Value } from "./values.ts";

function mismatch(operator: string, needs: string, a: Value, b: Value): VerbatimFault {
  return new VerbatimFault(`${operator} needs ${needs} (got ${typeName(a)} and ${typeName(b)})`);
}

/** Arithmetic and string concatenation. The evaluator turns `+` and `++` on two clips into splices before this. */
export function combine(operator: "+" | "++" | ProductOperator, a: Value, b: Value): Value {
  if (operator === "++") throw mismatch(operator, "two clips", a, b);
  if (typeof a === "bigint" && typeof b === "bigint") return BigInt.asIntN(64, combineIntegers(operator, a, b));
  if (operator === "%") throw mismatch(operator, "two integers", a, b);
  if (isNumeric(a) && isNumeric(b)) {
    const x = toNumber(a);
    const y = toNumber(b);
    const result = operator === "+" ? x + y : operator === "*" ? x * y : x / y;
    return a instanceof Single && b instanceof Single ? new Single(result) : result;
  }
  if (operator !== "+") throw mismatch(operator, "two numbers", a, b);
  if (typeof a !== "string" || typeof b !== "string") throw mismatch("+", "two numbers, strings or clips", a, b);
  checkStringLength(a.length + b.length);
  return a + b;
}

function combineIntegers(operator: "+" | ProductOperator, a: bigint, b: bigint): bigint {
  if (operator === "+") return a + b;
  if (operator === "*") return a * b;
  if (b === 0n) throw new VerbatimFault("division by zero");
  return operator === "/" ? a / b : a % b;
}

export function negate(value: Value): Value {
  if (typeof value === "bigint") return BigInt.asIntN(64, -value);
  if (typeof value === "number") return -value;
  if (value instanceof Single) return new Single(-value.value);
  throw new VerbatimFault(`- needs a number (got ${typeName(value)})`);
}

export function asCondition(value: Value, what: string): boolean {
  if (typeof value === "boolean") return value;
  throw new VerbatimFault(`${what} must be true or false (got ${typeName(value)})`);
}

export function compare(operator: Comparison, a: Value, b: Value): boolean {
  switch (operator) {
    case "==":
      return equal(operator, a, b);
    case "!=":
      return !equal(operator, a, b);
    case "<":
      return less(operator, a, b);
    case ">":
      return less(operator, b, a);
    // As negations, like AviSynth: NaN is therefore both >= and <= anything.
    case ">=":
      return !less(operator, a, b);
    case "<=":
      return !less(operator, b, a);
  }
}

function equal(operator: Comparison, a: Value, b: Value): boolean {
  if (typeof a === "bigint" && typeof b === "bigint") return a === b;
  if (isNumeric(a) && isNumeric(b)) return toNumber(a) === toNumber(b);
  if (typeof a === "string" && typeof b === "string") return foldCase(a) === foldCase(b);
  if (a !== undefined && !isArray(a) && typeName(a) === typeName(b)) return a === b;
  throw mismatch(operator, "two values of one comparable type", a, b);
}

function less(operator: Comparison, a: Value, b: Value): boolean {
  if (typeof a === "bigint" && typeof b === "bigint") return a < b;
  if (isNumeric(a) && isNumeric(b)) return toNumber(a) < toNumber(b);
  if (typeof a === "string" && typeof b === "string") return foldCase(a) < foldCase(b);
  throw mismatch(operator, "two numbers or two strings", a, b);
}

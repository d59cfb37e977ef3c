import type { Operator, ValueSource } from "@framefarm/native";
import { rangeOf, spanning, type WholeRange } from "./whole-range.ts";

/** Immutable. Within a graph, equal terms are one object, and a term's `id` is above those of its operands. */
export type Term = { readonly id: number; readonly whole?: WholeRange } & (ValueSource | Application);

interface Application {
  readonly op: Operator;
  readonly operands: readonly Term[];
}

function roundToEven(a: number): number {
  return Math.abs(a % 1) === 0.5 ? 2 * Math.round(a / 2) : Math.round(a);
}

const bitsOf = (a: number): number => (a > -(2 ** 30) ? Math.min(a, 2 ** 30) : -(2 ** 30));

/** What each operator makes of constants, before rounding to 32 bits. */
const MEANINGS: Readonly<Record<Operator, (a: number, b: number, c: number) => number | boolean>> = {
  negate: (a) => -a,
  abs: Math.abs,
  sqrt: Math.sqrt,
  round: roundToEven,
  floor: Math.floor,
  ceil: Math.ceil,
  trunc: Math.trunc,
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  min: (a, b) => (Number.isNaN(a) ? b : Math.min(a, b)),
  max: (a, b) => (Number.isNaN(a) ? b : Math.max(a, b)),
  pow: (a, b) => a ** b,
  atan2: Math.atan2,
  less: (a, b) => a < b,
  atMost: (a, b) => a <= b,
  equal: (a, b) => a === b,
  unequal: (a, b) => a !== b,
  and: (a, b) => a > 0 && b > 0,
  or: (a, b) => a > 0 || b > 0,
  xor: (a, b) => a > 0 !== b > 0,
  bitAnd: (a, b) => bitsOf(a) & bitsOf(b),
  bitOr: (a, b) => bitsOf(a) | bitsOf(b),
  bitXor: (a, b) => bitsOf(a) ^ bitsOf(b),
  select: (a, b, c) => (a > 0 ? b : c),
};

/** The second operand with which an operator gives its first. */
const NEUTRAL: Partial<Record<Operator, number>> = { add: 0, subtract: 0, multiply: 1, divide: 1, pow: 1 };

const ROUNDINGS: readonly Operator[] = ["round", "floor", "ceil", "trunc"];
/** How many of an operator's first operands matter only for being above 0. */
const CONDITIONS: Partial<Record<Operator, number>> = { select: 1, and: 2, or: 2, xor: 2 };

/** A term that is above 0 where this one is. */
function truthOf(term: Term): Term {
  const [test, yes, no] = operandsOf(term);
  const plain = yes?.op === "constant" && yes.value > 0 && no?.op === "constant" && no.value <= 0;
  return term.op === "select" && plain && test ? test : term;
}

/** Builds expressions in 32-bit floats, of any syntax. It folds constants and shares repeated parts. */
export class ExpressionGraph {
  private readonly terms = new Map<string, Term>();

  constant(given: number): Term {
    const value = Math.fround(given);
    return this.intern(Object.is(value, -0) ? "-0" : String(value), { op: "constant", value }, spanning(value));
  }

  /** `peak` says that the source gives integers from 0 to it. */
  source(source: Exclude<ValueSource, { op: "constant" }>, peak?: number): Term {
    return this.intern(JSON.stringify(source), source, peak === undefined ? undefined : spanning(0, peak));
  }

  apply(op: Operator, ...given: readonly (Term | number)[]): Term {
    const operands = given.map((operand, i) => {
      if (typeof operand === "number") return this.constant(operand);
      return i < (CONDITIONS[op] ?? 0) ? truthOf(operand) : operand;
    });
    const whole = rangeOf(
      op,
      operands.map((operand) => operand.whole),
    );
    return (
      this.simplified(op, operands) ?? this.intern(`${op} ${operands.map(({ id }) => id)}`, { op, operands }, whole)
    );
  }

  private simplified(op: Operator, operands: readonly Term[]): Term | undefined {
    const values = operands.map((term) => (term.op === "constant" ? term.value : undefined));
    if (!values.includes(undefined)) {
      const [a = 0, b = 0, c = 0] = values;
      return this.constant(Number(MEANINGS[op](a, b, c)));
    }
    const [first] = operands;
    const [condition, second] = values;
    if (op === "select" && condition !== undefined) return operands[condition > 0 ? 1 : 2];
    if (first?.whole && ROUNDINGS.includes(op)) return first;
    if (!first || second === undefined) return undefined;
    if (second === NEUTRAL[op]) return first;
    // The reciprocal of a power of two is exact.
    if (op === "divide" && second > 1 && second === 2 ** Math.round(Math.log2(second)) && second < 2 ** 64) {
      return this.apply("multiply", first, 1 / second);
    }
    return op === "pow" ? this.smallPower(first, second) : undefined;
  }

  private smallPower(base: Term, exponent: number): Term | undefined {
    if (exponent === 0.5) return this.apply("sqrt", this.apply("max", base, 0));
    if (![2, 3, 4].includes(exponent)) return undefined;
    const square = this.apply("multiply", base, base);
    return exponent === 2 ? square : this.apply("multiply", square, exponent === 3 ? base : square);
  }

  private intern(key: string, content: ValueSource | Application, whole: WholeRange | undefined): Term {
    const term = this.terms.get(key) ?? { ...content, id: this.terms.size, whole };
    this.terms.set(key, term);
    return term;
  }
}

export function operandsOf(term: Term): readonly Term[] {
  return "operands" in term ? term.operands : [];
}

/** `root` and all that it depends on, each after its operands. */
export function termsUnder(root: Term): Term[] {
  const found = new Set([root]);
  for (const term of found) for (const operand of operandsOf(term)) found.add(operand);
  return [...found].sort((a, b) => a.id - b.id);
}

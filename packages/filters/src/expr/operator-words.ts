import type { Operator } from "@framefarm/native";
import type { ExpressionGraph, Term } from "./compiler/expression-graph.ts";

/** Takes its operands off the stack with `pop`, so the last comes first. */
export type Word = (graph: ExpressionGraph, pop: () => Term) => Term;

export const unary =
  (make: (graph: ExpressionGraph, a: Term) => Term): Word =>
  (graph, pop) =>
    make(graph, pop());

export function binary(make: (graph: ExpressionGraph, a: Term, b: Term) => Term): Word {
  return (graph, pop) => {
    const b = pop();
    return make(graph, pop(), b);
  };
}

function ternary(make: (graph: ExpressionGraph, a: Term, b: Term, c: Term) => Term): Word {
  return (graph, pop) => {
    const [c, b] = [pop(), pop()];
    return make(graph, pop(), b, c);
  };
}

const one = (op: Operator): Word => unary((g, a) => g.apply(op, a));
const two = (op: Operator): Word => binary((g, a, b) => g.apply(op, a, b));

/** The other leg of a right triangle with a hypotenuse of 1. */
function otherLeg(g: ExpressionGraph, leg: Term): Term {
  return g.apply("sqrt", g.apply("multiply", g.apply("subtract", 1, leg), g.apply("add", 1, leg)));
}

export const OPERATOR_WORDS: ReadonlyMap<string, Word> = new Map([
  ...(["abs", "round", "floor", "ceil", "trunc", "exp", "log", "sin", "cos"] as const).map(
    (op) => [op, one(op)] as const,
  ),
  ...(["min", "max", "pow", "atan2", "and", "or", "xor"] as const).map((op) => [op, two(op)] as const),
  ["+", two("add")],
  ["-", two("subtract")],
  ["*", two("multiply")],
  ["/", two("divide")],
  ["^", two("pow")],
  ["&", two("and")],
  ["|", two("or")],
  ["<", two("less")],
  ["<=", two("atMost")],
  ["=", two("equal")],
  ["==", two("equal")],
  ["!=", two("unequal")],
  [">", binary((g, a, b) => g.apply("less", b, a))],
  [">=", binary((g, a, b) => g.apply("atMost", b, a))],
  ["%", binary((g, a, b) => g.apply("subtract", a, g.apply("multiply", g.apply("trunc", g.apply("divide", a, b)), b)))],
  ["neg", one("negate")],
  ["not", unary((g, a) => g.apply("select", a, 0, 1))],
  ["sgn", unary((g, a) => g.apply("subtract", g.apply("less", 0, a), g.apply("less", a, 0)))],
  // AviSynth+'s vector code gives 0 for negative numbers.
  ["sqrt", unary((g, a) => g.apply("sqrt", g.apply("max", a, 0)))],
  ["tan", unary((g, a) => g.apply("divide", g.apply("sin", a), g.apply("cos", a)))],
  ["asin", unary((g, a) => g.apply("atan2", a, otherLeg(g, a)))],
  ["acos", unary((g, a) => g.apply("atan2", otherLeg(g, a), a))],
  ["atan", unary((g, a) => g.apply("atan2", a, 1))],
  ["?", ternary((g, a, b, c) => g.apply("select", a, b, c))],
  ["clip", ternary((g, a, low, high) => g.apply("min", g.apply("max", a, low), high))],
]);

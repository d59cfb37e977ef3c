import type { Operator } from "@framefarm/native";
import type { ExpressionGraph, Term } from "../../expr/compiler/expression-graph.ts";
import { binary, OPERATOR_WORDS, unary, type Word } from "../../expr/operator-words.ts";

/** Floats hold so many bits of an integer. */
const UNSIGNED_MAX = 2 ** 24 - 1;

/** MaskTools's tests give 1 or −1. */
const signOfTest = (g: ExpressionGraph, test: Term): Term => g.apply("select", test, 1, -1);

/** Halves go away from zero. */
function rounded(g: ExpressionGraph, a: Term): Term {
  return a.whole ? a : g.apply("trunc", g.apply("add", a, g.apply("select", g.apply("less", a, 0), -0.5, 0.5)));
}

function unsigned(g: ExpressionGraph, a: Term): Term {
  return a.whole && a.whole.low >= 0 ? a : rounded(g, g.apply("max", a, 0));
}

function equal(g: ExpressionGraph, a: Term, b: Term): Term {
  return a.whole && b.whole ? g.apply("equal", a, b) : g.apply("less", g.apply("abs", g.apply("subtract", a, b)), 1e-6);
}

function shifted(g: ExpressionGraph, a: Term, places: Term): Term {
  // `pow` of a variable is not exact, but is close enough to be rounded to the power that it should give.
  const factor = g.apply("round", g.apply("pow", 2, g.apply("abs", places)));
  return g.apply("select", places, g.apply("multiply", a, factor), g.apply("floor", g.apply("divide", a, factor)));
}

function bitWords(suffix: string, whole: (g: ExpressionGraph, a: Term) => Term, ones: number): [string, Word][] {
  const bitwise = (op: Operator): Word => binary((g, a, b) => g.apply(op, whole(g, a), whole(g, b)));
  const words: [string, Word][] = [
    ["&", bitwise("bitAnd")],
    ["|", bitwise("bitOr")],
    ["@", bitwise("bitXor")],
    ["°", bitwise("bitXor")],
    ["~", unary((g, a) => g.apply("subtract", ones, whole(g, a)))],
    ["<<", binary((g, a, b) => shifted(g, whole(g, a), rounded(g, b)))],
    [">>", binary((g, a, b) => shifted(g, whole(g, a), g.apply("negate", rounded(g, b))))],
  ];
  return words.map(([name, word]) => [name + suffix, word]);
}

const test = (make: (g: ExpressionGraph, a: Term, b: Term) => Term): Word =>
  binary((g, a, b) => signOfTest(g, make(g, a, b)));
const andNot = test((g, a, b) => g.apply("select", b, 0, a));
const xor = test((g, a, b) => g.apply("xor", a, b));
const AS_IN_EXPR = "+ - * / ^ ? abs floor ceil trunc exp log sin cos tan asin acos atan min max clip".split(" ");

/** The operators and functions of MaskTools's expressions, but for those that scale. */
export const LUT_WORDS: ReadonlyMap<string, Word> = new Map([
  ...[...OPERATOR_WORDS].filter(([name]) => AS_IN_EXPR.includes(name)),
  ...bitWords("", unsigned, UNSIGNED_MAX).filter(([name]) => name === "<<" || name === ">>"),
  ...bitWords("u", unsigned, UNSIGNED_MAX),
  ...bitWords("s", rounded, -1),
  ["round", unary(rounded)],
  [
    "%",
    binary((g, x, y) => {
      const [a, b] = [rounded(g, x), rounded(g, y)];
      return g.apply("subtract", a, g.apply("multiply", g.apply("trunc", g.apply("divide", a, b)), b));
    }),
  ],
  ["=", test(equal)],
  ["==", test(equal)],
  ["!=", binary((g, a, b) => g.apply("select", equal(g, a, b), -1, 1))],
  ["<", test((g, a, b) => g.apply("less", a, b))],
  [">", test((g, a, b) => g.apply("less", b, a))],
  ["<=", test((g, a, b) => g.apply("atMost", a, b))],
  [">=", test((g, a, b) => g.apply("atMost", b, a))],
  ["&", test((g, a, b) => g.apply("and", a, b))],
  ["|", test((g, a, b) => g.apply("or", a, b))],
  ["&!", andNot],
  ["!&", andNot],
  ["@", xor],
  ["°", xor],
]);

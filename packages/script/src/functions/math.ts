import { type Builtin, defineFunction } from "../builtin.ts";
import { Fault } from "../errors.ts";
import { double, long, param, repeated } from "../params.ts";
import { isNumeric, type Numeric, Single, toNumber, type Value } from "../values.ts";

const numeric = () => param("float", isNumeric);

/** Like the x86 conversion that AviSynth+ relies on, anything out of range gives the lowest integer. */
function truncate(value: number, bits: number = 64): bigint {
  const bound = 2 ** (bits - 1);
  return BigInt(Math.abs(value) < bound ? Math.trunc(value) : -bound);
}

function toInteger(value: Numeric): bigint {
  return typeof value === "bigint" ? value : truncate(toNumber(value));
}

/** C gives 1 for these powers of 1 and -1, where JavaScript gives NaN. */
function power(x: number, y: number): number {
  return x === 1 || (x === -1 && Math.abs(y) === Infinity) ? 1 : x ** y;
}

function ofDouble(name: string, summary: string, compute: (x: number) => Value): Builtin {
  return defineFunction({ name, summary, params: { x: double() }, run: ({ x }) => compute(x) });
}

function ofTwoDoubles(name: string, summary: string, compute: (x: number, y: number) => number): Builtin {
  return defineFunction({ name, summary, params: { x: double(), y: double() }, run: ({ x, y }) => compute(x, y) });
}

function ofNumber(name: string, summary: string, compute: (x: Numeric) => Value): Builtin {
  return defineFunction({ name, summary, params: { x: numeric() }, run: ({ x }) => compute(x) });
}

function extreme(name: string, summary: string, beats: (a: bigint | number, b: bigint | number) => boolean): Builtin {
  return defineFunction({
    name,
    summary,
    params: { values: repeated(numeric()) },
    run: ({ values }) => {
      if (values.length < 2) throw new Fault("needs at least two values");
      if (values.every((value) => typeof value === "bigint")) return values.reduce((a, b) => (beats(b, a) ? b : a));
      const best = values.map(toNumber).reduce((a, b) => (beats(b, a) ? b : a));
      return values.every((value) => value instanceof Single) ? new Single(best) : best;
    },
  });
}

export const mathFunctions: readonly Builtin[] = [
  ofDouble("Floor", "The nearest integer below.", (x) => truncate(Math.floor(x))),
  ofDouble("Ceil", "The nearest integer above.", (x) => truncate(Math.ceil(x))),
  ofDouble("Round", "The nearest integer; halves go away from zero.", (x) => truncate(x < 0 ? x - 0.5 : x + 0.5)),
  ofNumber("Int", "Drops the fraction.", toInteger),
  ofNumber("Long", "Drops the fraction.", toInteger),
  ofNumber("IntI", "Drops the fraction and keeps 32 bits.", (x) =>
    typeof x === "bigint" ? BigInt.asIntN(32, x) : truncate(toNumber(x), 32),
  ),
  ofNumber("Float", "Converts to a float.", (x) => (x instanceof Single ? x : Number(x))),
  ofDouble("Double", "Converts to a 64-bit float.", (x) => x),
  ofDouble("Floatf", "Converts to a 32-bit float.", (x) => new Single(x)),
  ofDouble(
    "Frac",
    "The fraction, with the sign of the number, as a 32-bit float.",
    (x) => new Single(x - Math.trunc(x)),
  ),
  ofNumber("Abs", "The magnitude.", (x) => {
    return typeof x === "bigint" ? BigInt.asIntN(64, x < 0n ? -x : x) : Math.abs(toNumber(x));
  }),
  ofDouble("Sign", "-1, 0 or 1.", (x) => (x === 0 ? 0n : x > 0 ? 1n : -1n)),
  ofDouble("Sqrt", "The square root.", Math.sqrt),
  ofDouble("Exp", "e to the power of x.", Math.exp),
  ofDouble("Log", "The natural logarithm.", Math.log),
  ofDouble("Log10", "The logarithm to base 10.", Math.log10),
  ofDouble("Sin", "The sine of an angle in radians.", Math.sin),
  ofDouble("Cos", "The cosine of an angle in radians.", Math.cos),
  ofDouble("Tan", "The tangent of an angle in radians.", Math.tan),
  ofDouble("Asin", "The inverse sine.", Math.asin),
  ofDouble("Acos", "The inverse cosine.", Math.acos),
  ofDouble("Atan", "The inverse tangent.", Math.atan),
  ofDouble("Sinh", "The hyperbolic sine.", Math.sinh),
  ofDouble("Cosh", "The hyperbolic cosine.", Math.cosh),
  ofDouble("Tanh", "The hyperbolic tangent.", Math.tanh),
  ofTwoDoubles("Atan2", "The angle of a point, whose height comes first.", Math.atan2),
  ofTwoDoubles("Pow", "x to the power of y.", power),
  ofTwoDoubles("Fmod", "The remainder of x / y, with the sign of x.", (x, y) => x % y),
  defineFunction({ name: "Pi", summary: "3.14159…", params: {}, run: () => Math.PI }),
  extreme("Min", "The smallest of the values.", (a, b) => a < b),
  extreme("Max", "The largest of the values.", (a, b) => a > b),
  defineFunction({
    name: "MulDiv",
    summary: "a × b / divisor, rounded, on 32-bit integers; -1 if that overflows or divides by zero.",
    params: { a: long(), b: long(), divisor: long() },
    run: (args) => {
      const product = BigInt.asIntN(32, args.a) * BigInt.asIntN(32, args.b);
      const divisor = BigInt.asIntN(32, args.divisor);
      if (divisor === 0n) return -1n;
      const half = product < 0n === divisor < 0n ? divisor : -divisor;
      const result = (2n * product + half) / (2n * divisor);
      return result === BigInt.asIntN(32, result) ? result : -1n;
    },
  }),
];

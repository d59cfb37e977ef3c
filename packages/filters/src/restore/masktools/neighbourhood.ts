import type { Statistic } from "@framefarm/native";
import { Fault } from "@framefarm/script";
import type { Term } from "../../expr/compiler/expression-graph.ts";
import type { PlaneTerms } from "./plane-terms.ts";
import { numbersIn } from "./shared-params.ts";

const STATISTICS = new Map<string, Statistic>([
  ["average", "average"],
  ["avg", "average"],
  ["standard deviation", "std"],
  ["std", "std"],
  ["minimum", "min"],
  ["min", "min"],
  ["maximum", "max"],
  ["max", "max"],
  ["range", "range"],
  ["median", "median"],
  ["med", "median"],
]);
export const STATISTIC_NAMES = [...STATISTICS.keys()];

/** A statistic, or the weights of a mean. */
export type Reduction = Statistic | readonly number[];

export function statisticNamed(text: string): Statistic | undefined {
  return STATISTICS.get(text.toLowerCase());
}

/** "none" has no weights, and gives 0. */
export function reductionIn(name: string, text: string): Reduction {
  const expected = `${STATISTIC_NAMES.map((word) => `"${word}"`).join(", ")}, "none" or weights`;
  const reduction = statisticNamed(text) ?? (text.toLowerCase() === "none" ? [] : numbersIn(name, text, expected));
  if (typeof reduction === "string" || reduction.length === 0 || totalOf(reduction) !== 0) return reduction;
  throw new Fault(`${name} must have weights whose sum is not 0`);
}

const totalOf = (weights: readonly number[]): number => weights.reduce((sum, weight) => sum + weight, 0);

/** Batcher's merge exchange. Steps that do not lead to the ranks in use are never compiled. */
function sorted({ graph }: PlaneTerms, values: readonly Term[]): Term[] {
  const row = [...values];
  const top = 2 ** (Math.ceil(Math.log2(row.length)) - 1);
  const exchange = (distance: number, bit: number, wanted: number): void => {
    for (let i = 0; i < row.length; i++) {
      const [a, b] = [row[i], row[i + distance]];
      if (a && b && (i & bit) === wanted)
        [row[i], row[i + distance]] = [graph.apply("min", a, b), graph.apply("max", a, b)];
    }
  };
  for (let bit = top; bit >= 1; bit /= 2) {
    exchange(bit, bit, 0);
    for (let span = top; span > bit; span /= 2) exchange(span - bit, bit, bit);
  }
  return row;
}

/** One value, not yet rounded, from some samples. `weights` weigh a mean or a deviation, and otherwise scale them. */
export function reduced(
  terms: PlaneTerms,
  reduction: Reduction,
  samples: readonly Term[],
  weights?: readonly Term[],
): Term {
  const { graph: g } = terms;
  const weighted = (values: readonly Term[]): Term[] =>
    values.map((value, i) => g.apply("multiply", value, weights?.[i] ?? 1));
  const mean = (values: readonly Term[]): Term =>
    g.apply("divide", terms.fold("add", weighted(values)), weights ? terms.fold("add", weights) : values.length);
  if (reduction === "average") return mean(samples);
  if (reduction === "std") {
    const centre = mean(samples);
    return g.apply("sqrt", mean(samples.map((sample) => g.apply("pow", g.apply("subtract", sample, centre), 2))));
  }
  const values = weights ? weighted(samples).map((value) => terms.stored(value)) : samples;
  if (reduction === "min" || reduction === "max") return terms.fold(reduction, values);
  if (reduction === "range") return g.apply("subtract", terms.fold("max", values), terms.fold("min", values));
  if (reduction === "median") {
    const middle = sorted(terms, values).slice((values.length - 1) >> 1, (values.length >> 1) + 1);
    return g.apply("divide", terms.fold("add", middle), middle.length);
  }
  if (reduction.length === 0) return g.constant(0);
  const products = values.slice(0, reduction.length).map((value, i) => g.apply("multiply", value, reduction[i] ?? 0));
  return g.apply("divide", terms.fold("add", products), totalOf(reduction));
}

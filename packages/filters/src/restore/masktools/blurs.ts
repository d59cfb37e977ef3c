import { defineFilter, type Filter, operation, videoClip } from "@framefarm/core";
import { bool, choice, Fault, float, optional, string } from "@framefarm/script";
import type { Term } from "../../expr/compiler/expression-graph.ts";
import { MaskJob } from "./mask-job.ts";
import { evaluation, type PlaneTerms } from "./plane-terms.ts";
import { matrixIn, numbersIn, SHARED_PARAMS } from "./shared-params.ts";

const MAX_WEIGHTS = 1025;
const CENTRE = 4;

const sumOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

function weightsIn(name: string, text: string): number[] {
  const weights = numbersIn(name, text, "numbers");
  if (weights.length >= 1 && weights.length <= MAX_WEIGHTS) return weights;
  throw new Fault(`${name} must have 1 to ${MAX_WEIGHTS} weights (got ${weights.length})`);
}

/** Without a `divisor`, neighbours that differ too much are left out; with one, the centre stands in for them. */
function mappedBlur(terms: PlaneTerms, weights: readonly number[], divisor: number | undefined): Term {
  const { graph: g } = terms;
  const [centre, threshold] = [terms.sample(0), terms.sample(1)];
  const taps = weights.map((weight, i) => {
    const sample = terms.sample(0, [(i % 3) - 1, Math.floor(i / 3) - 1]);
    const near =
      i === CENTRE ? g.constant(1) : g.apply("less", g.apply("abs", g.apply("subtract", sample, centre)), threshold);
    const value = g.apply("select", near, sample, divisor === undefined ? 0 : centre);
    return { product: g.apply("multiply", value, weight), weight: g.apply("multiply", near, weight) };
  });
  const sum = terms.fold(
    "add",
    taps.map(({ product }) => product),
  );
  const total =
    divisor === undefined
      ? terms.fold(
          "add",
          taps.map(({ weight }) => weight),
        )
      : g.constant(divisor);
  return g.apply("select", g.apply("abs", total), g.apply("divide", sum, total), centre);
}

export const blurFilters: readonly Filter[] = [
  defineFilter({
    name: "mt_convolution",
    summary:
      "Convolves across and down, and divides by `total`, by default the sum of the weights. Without `saturate`, negative results lose their sign.",
    params: {
      clip: videoClip(),
      horizontal: optional(string(), "1 1 1"),
      vertical: optional(string(), "1 1 1"),
      saturate: optional(bool(), true),
      total: optional(float()),
      ...SHARED_PARAMS,
    },
    create: ({ clip, horizontal, vertical, saturate, total, ...args }) => {
      const job = new MaskJob([clip], args);
      const [across, down] = [weightsIn("horizontal", horizontal), weightsIn("vertical", vertical)];
      const floatSamples = job.format.bits === 32;
      const whole = !floatSamples && !`${horizontal}${vertical}`.includes(".");
      const sum = total ?? sumOf(across) * sumOf(down);
      const tiny = total === undefined && Math.abs(sum) < 0.001;
      const divisor = (whole ? Math.sign(sum) * Math.round(Math.abs(sum)) : tiny ? 0 : sum) || 1;
      const rounding = floatSamples ? 0 : whole ? Math.trunc(divisor / 2) : divisor / 2;
      const weights = { horizontal: Float32Array.from(across), vertical: Float32Array.from(down) };
      const params = { ...job.perPlane((): true => true), ...weights, absolute: !saturate, rounding, divisor };
      return job.through(operation("convolveSeparably", () => params));
    },
  }),
  defineFilter({
    name: "mt_mappedblur",
    summary:
      'A 3×3 blur. Neighbours that differ from the centre by the sample of `map` or more count as the centre ("replace") or not at all ("dump").',
    params: {
      clip: videoClip(),
      map: videoClip(),
      kernel: optional(string(), "1 1 1 1 1 1 1 1 1"),
      mode: optional(choice(["replace", "dump"]), "replace"),
      ...SHARED_PARAMS,
    },
    create: ({ clip, map, kernel, mode, ...args }) => {
      const job = new MaskJob([clip, map], args);
      const { weights, divisor } = matrixIn("kernel", kernel, "nine weights and perhaps a divisor", job.format.bits);
      const fixed = mode === "replace" ? (divisor ?? sumOf(weights.map(Math.abs))) || 1 : undefined;
      return job.through(evaluation(job, (terms) => mappedBlur(terms, weights, fixed)));
    },
  }),
];

import { defineFilter, type Filter, operation, Picture, videoClip } from "@framefarm/core";
import { choice, Fault, optional, string } from "@framefarm/script";
import { clamp_float_UV, EXPRESSIONS, expression, LutExpression, realtime, SCALING } from "./lut-expression.ts";
import { MaskJob } from "./mask-job.ts";
import { reduced, reductionIn, STATISTIC_NAMES, statisticNamed } from "./neighbourhood.ts";
import { evaluation } from "./plane-terms.ts";
import { type Offset, offsetsIn } from "./shapes.ts";
import { SHARED_PARAMS } from "./shared-params.ts";

/** A square of radius 16. Each point adds to the program, and a median's grows faster than that. */
const MAX_POINTS = 1089;
const MIDDLE_PARAMS = { ...EXPRESSIONS, ...SHARED_PARAMS, realtime };
const LAST_PARAMS = { ...SCALING, clamp_float_UV };

function pointsIn(pixels: string): Offset[] {
  const points = offsetsIn("pixels", pixels);
  if (points.length >= 1 && points.length <= MAX_POINTS) return points;
  throw new Fault(`pixels must have 1 to ${MAX_POINTS} points, such as those of mt_square(1) (got ${points.length})`);
}

export const statisticLuts: readonly Filter[] = [
  defineFilter({
    name: "mt_lutf",
    summary: "mt_lutxy, where x is a statistic of the first clip's whole plane.",
    params: {
      clip1: videoClip(),
      clip2: videoClip(),
      mode: optional(choice(STATISTIC_NAMES), "average"),
      ...MIDDLE_PARAMS,
      aExpr: expression,
      ...LAST_PARAMS,
    },
    create: ({ clip1, clip2, mode, ...args }) => {
      const job = new MaskJob([clip1, clip2], args);
      const params = job.perPlane(() => statisticNamed(mode));
      const statistics = operation("planeStatistics", () => params);
      const lookup = evaluation(job, (terms) =>
        LutExpression.of(terms, args)?.ofSamples(
          terms.graph.source({ op: "frameValue", index: terms.plane.index }),
          terms.sample(1),
        ),
      );
      return job.finish((n) => new Picture(lookup, [...job.inputs(n), new Picture(statistics, [job.input(0, n)])]));
    },
  }),
  defineFilter({
    name: "mt_luts",
    summary:
      "Applies an expression to a sample x and each y of the second clip at the offsets `pixels`, and gives a statistic of the results, weighted by `wexpr`. `mode` is as in mt_lutf, or the weights of a mean.",
    params: {
      clip1: videoClip(),
      clip2: videoClip(),
      mode: optional(string(), "average"),
      pixels: optional(string(), ""),
      ...MIDDLE_PARAMS,
      wexpr: expression,
      ywExpr: expression,
      uwExpr: expression,
      vwExpr: expression,
      aExpr: expression,
      awExpr: expression,
      ...LAST_PARAMS,
    },
    create: ({ clip1, clip2, mode, pixels, ...args }) => {
      const job = new MaskJob([clip1, clip2], args);
      const [reduction, points] = [reductionIn("mode", mode), pointsIn(pixels)];
      return job.through(
        evaluation(job, (terms) => {
          const value = LutExpression.of(terms, args);
          if (!value) return undefined;
          const weight = LutExpression.of(terms, { ...args, scale_inputs: "none" }, "w");
          const pairs = points.map((point) => [terms.sample(0), terms.sample(1, point)]);
          const results = pairs.map((pair) => terms.stored(value.ofSamples(...pair)));
          return reduced(terms, reduction, results, weight && pairs.map((pair) => weight.unscaled(...pair)));
        }),
      );
    },
  }),
  defineFilter({
    name: "mt_lutsx",
    summary: "mt_lutxyz, where y and z are the statistics `mode` and `mode2` of their clips at the offsets `pixels`.",
    params: {
      clip1: videoClip(),
      clip2: videoClip(),
      clip3: videoClip(),
      mode: optional(string(), "average"),
      mode2: optional(string(), "none"),
      pixels: optional(string(), ""),
      ...MIDDLE_PARAMS,
      aExpr: expression,
      ...LAST_PARAMS,
    },
    create: ({ clip1, clip2, clip3, mode, mode2, pixels, ...args }) => {
      const job = new MaskJob([clip1, clip2, clip3], args);
      const points = pointsIn(pixels);
      const reductions = [reductionIn("mode", mode), reductionIn("mode2", mode2)];
      return job.through(
        evaluation(job, (terms) => {
          const statistics = reductions.map((reduction, i) =>
            terms.stored(
              reduced(
                terms,
                reduction,
                points.map((point) => terms.sample(i + 1, point)),
              ),
            ),
          );
          return LutExpression.of(terms, args)?.ofSamples(terms.sample(0), ...statistics);
        }),
      );
    },
  }),
];

import { type Clip, defineFilter, type Filter, type FilterCall, type VideoClip, videoClip } from "@framefarm/core";
import { type ArgumentsOf, bool, choice, Fault, int, optional } from "@framefarm/script";
import { applyExpr } from "../../expr/expr.ts";
import { clamp_float_UV, EXPRESSIONS, expression, LutExpression, SCALING, textFor } from "./lut-expression.ts";
import { MaskJob } from "./mask-job.ts";
import { evaluation } from "./plane-terms.ts";
import { SHARED_PARAMS, STACKABLE_PARAMS } from "./shared-params.ts";

const LAST_PARAMS = { ...SCALING, use_expr: optional(int({ min: 0, max: 3 }), 0), clamp_float_UV };
const LUT_PARAMS = { ...EXPRESSIONS, ...SHARED_PARAMS, realtime: optional(bool()), aExpr: expression, ...LAST_PARAMS };
/** By the number of clips, the depth from which MaskTools computes each sample unless `realtime` says otherwise. */
const REALTIME_BITS = [32, 14, 10, 8];
const SPA_MODES = [
  "absolute",
  "relative",
  "relative exclusive",
  "relative opened",
  "relative inclusive",
  "relative closed",
] as const;

type LutArguments = ArgumentsOf<typeof LUT_PARAMS> & { readonly stacked?: boolean };

/** Whether the expressions are in Expr's language. That is all that `use_expr` and `realtime` decide here. */
function usesExpr({ use_expr, realtime, stacked }: LutArguments, clips: number, bits: number): boolean {
  if (stacked) return false;
  if (use_expr === 1) return bits > 8 || clips === 4;
  if (use_expr === 2) return bits === 32 || (realtime ?? bits >= (REALTIME_BITS[clips - 1] ?? 8));
  return use_expr === 3;
}

function lut(clips: readonly [VideoClip, ...VideoClip[]], args: LutArguments, call: FilterCall): Clip {
  const job = new MaskJob(clips, args);
  if (!usesExpr(args, clips.length, job.format.bits)) {
    return job.through(
      evaluation(job, (terms) => LutExpression.of(terms, args)?.ofSamples(...clips.map((_, i) => terms.sample(i)))),
    );
  }
  if (job.cropped) throw new Fault("use_expr must be 0 with offX, offY, w or h");
  const { planes } = job.perPlane(({ position }) => textFor(args, position)?.[1]);
  const expressions = job.planes.toSorted((a, b) => a.position - b.position).map(({ index }) => planes[index] ?? "");
  const { video } = applyExpr({ ...args, clips, expressions, lut: 0 }, call);
  return job.finish((n) => video.frame(n).picture);
}

export const lutFilters: readonly Filter[] = [
  defineFilter({
    name: "mt_lut",
    summary: "Computes each sample from an expression of x, in reverse Polish notation.",
    params: {
      clip: videoClip(),
      ...EXPRESSIONS,
      aExpr: expression,
      ...STACKABLE_PARAMS,
      realtime: optional(bool()),
      ...LAST_PARAMS,
    },
    create: ({ clip, ...args }, call) => lut([clip], args, call),
  }),
  defineFilter({
    name: "mt_lutxy",
    summary: "mt_lut for two clips, x and y.",
    params: { clip1: videoClip(), clip2: videoClip(), ...LUT_PARAMS },
    create: ({ clip1, clip2, ...args }, call) => lut([clip1, clip2], args, call),
  }),
  defineFilter({
    name: "mt_lutxyz",
    summary: "mt_lut for three clips, x, y and z.",
    params: { clip1: videoClip(), clip2: videoClip(), clip3: videoClip(), ...LUT_PARAMS },
    create: ({ clip1, clip2, clip3, ...args }, call) => lut([clip1, clip2, clip3], args, call),
  }),
  defineFilter({
    name: "mt_lutxyza",
    summary: "mt_lut for four clips, x, y, z and a.",
    params: { clip1: videoClip(), clip2: videoClip(), clip3: videoClip(), clip4: videoClip(), ...LUT_PARAMS },
    create: ({ clip1, clip2, clip3, clip4, ...args }, call) => lut([clip1, clip2, clip3, clip4], args, call),
  }),
  defineFilter({
    name: "mt_lutspa",
    summary:
      "Computes each sample from its place x, y: in samples, or relative, from 0 up to 1, which is reached unless `biased`. `mode` overrides `relative` and `biased`.",
    params: {
      clip: videoClip(),
      mode: optional(choice(SPA_MODES)),
      relative: optional(bool(), true),
      biased: optional(bool(), true),
      ...EXPRESSIONS,
      ...SHARED_PARAMS,
      aExpr: expression,
      ...SCALING,
      clamp_float_UV,
    },
    create: ({ clip, mode, ...args }) => {
      const job = new MaskJob([clip], args);
      const relative = mode ? mode !== "absolute" : args.relative;
      const biased = mode ? !/inclusive|closed/.test(mode) : args.biased;
      const pattern = evaluation(job, (terms) => {
        const { graph, plane } = terms;
        const along = (op: "column" | "row", size: number) =>
          graph.apply("divide", graph.source({ op }), !relative ? 1 : biased ? size : Math.max(1, size - 1));
        return (
          LutExpression.of(terms, args)?.ofNumbers(along("column", plane.width), along("row", plane.height)) ??
          graph.constant(0)
        );
      });
      return job.still(pattern);
    },
  }),
];

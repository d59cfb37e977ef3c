import type { ExpressionGraph, Term } from "./compiler/expression-graph.ts";

export const SCALE_INPUTS = ["none", "int", "intf", "float", "floatf", "floatUV", "all", "allf"] as const;
export type ScaleInputs = (typeof SCALE_INPUTS)[number];

export interface Rescaling {
  /** Bit depths; 32 means float. */
  readonly from: number;
  readonly to: number;
  readonly chroma: boolean;
  readonly full: boolean;
}

const stepOf = (bits: number): number => (bits === 32 ? 1 / 255 : 2 ** (bits - 8));
export const peakOf = (bits: number): number => (bits === 32 ? 1 : 2 ** bits - 1);

export function rescale(graph: ExpressionGraph, value: Term, { from, to, chroma, full }: Rescaling): Term {
  if (from === to) return value;
  const zero = (bits: number): number => (chroma ? (bits === 32 ? 0 : 128) : full ? 0 : 16) * stepOf(bits);
  const span = (bits: number): number => Math.fround(full ? peakOf(bits) : (chroma ? 112 : 219) * stepOf(bits));
  const scaled = graph.apply("multiply", graph.apply("subtract", value, zero(from)), span(to) / span(from));
  return graph.apply("add", scaled, zero(to));
}

/** Whether this `scale_inputs` brings samples of that depth to the expression's. */
export function scalesDepth(mode: ScaleInputs, bits: number): boolean {
  return (bits === 32 ? ["float", "floatf", "all", "allf"] : ["int", "intf", "all", "allf"]).includes(mode);
}

/** The constants that depend on a bit depth. `floatNeutral` is the value of colourless chroma in floats. */
export function depthConstants(bits: number, chroma: boolean, floatNeutral: number): ReadonlyMap<string, number> {
  const float = bits === 32;
  const step = stepOf(bits);
  const half = float ? 0.5 : 128 * step;
  const neutral = float ? floatNeutral : half;
  const shift = chroma ? neutral - half : 0;
  return new Map([
    ["bitdepth", bits],
    ["ymin", 16 * step],
    ["ymax", 235 * step],
    ["cmin", neutral - 112 * step],
    ["cmax", neutral + 112 * step],
    ["range_size", float ? 1 : 2 ** bits],
    ["range_min", shift],
    ["range_half", half + shift],
    ["range_max", peakOf(bits) + shift],
    ["yrange_min", 0],
    ["yrange_half", half],
    ["yrange_max", peakOf(bits)],
  ]);
}

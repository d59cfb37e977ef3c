import { defineFilter, type PlaneName, type Video } from "@framefarm/core";
import { Fault, int, named, optional, refine, string } from "@framefarm/script";
import { component } from "../../color/color-value.ts";
import type { Term } from "../../expr/compiler/expression-graph.ts";
import { PixelFormula } from "./pixel-formula.ts";
import { checkSameSize, rgbClip } from "./rgb-params.ts";

/** Without a plane, that of the sample being made; without a source, the one that is being multiplied. */
type Factor = number | { readonly plane?: PlaneName; readonly inverted: boolean; readonly source?: number };

const REVERSED = String.raw`(?:\s+(rev|inv|reversed?|inversed?))?`;
const BY_SAMPLE = new RegExp(String.raw`^(color|red|green|blue|alpha)${REVERSED}(?:\s+([12]))?$`);
const EQUATION = new RegExp(`^(add|sub(?:tract)?|mult(?:iply)?|div(?:ide)?|max|min)${REVERSED}$`);
const PLANES: Readonly<Record<string, PlaneName>> = { red: "R", green: "G", blue: "B", alpha: "A" };

const factor = refine(string(), (given): Factor => {
  const text = given.trim().toLowerCase();
  const value = Number(/^value\s+(\S+)$/.exec(text)?.[1]);
  if (value >= 0 && value <= 1) return value;
  const [, word, inverted, source] = BY_SAMPLE.exec(text) ?? [];
  if (word) return { plane: PLANES[word], inverted: !!inverted, source: source ? Number(source) - 1 : undefined };
  throw new Fault(
    `must be "value" and a number from 0 to 1, or one of "color", "red", "green", "blue", "alpha", then perhaps "inv", then 1 or 2 (got "${given}")`,
  );
});

const equation = refine(string(), (given) => {
  const [, word, reversed] = EQUATION.exec(given.trim().toLowerCase()) ?? [];
  if (word) return { stem: word.slice(0, 3), reversed: !!reversed };
  throw new Fault(`must be "add", "subtract", "multiply", "divide", "max" or "min" (got "${given}")`);
});

const [f, e, shift] = [optional(factor), optional(equation), optional(int())];
/** The high byte is transparency. */
const borderColor = optional(int(), 0xff000000);
const SUFFIXES = ["_r", "_g", "_b", "_a"] as const;
const suffixOf = (plane: PlaneName) => SUFFIXES["RGBA".indexOf(plane)] ?? "";

export const vBlend = defineFilter({
  name: "VBlend",
  summary: "Multiplies two RGB clips by a factor each and combines them by an equation, for each component.",
  // biome-ignore format: a row for each component
  params: {
    source1: named(rgbClip),
    source2: named(rgbClip),
    factor1: f, factor2: f, equation: e, x_offset1: shift, y_offset1: shift, x_offset2: shift, y_offset2: shift,
    factor1_r: f, factor2_r: f, equation_r: e, x_offset1_r: shift, y_offset1_r: shift, x_offset2_r: shift, y_offset2_r: shift,
    factor1_g: f, factor2_g: f, equation_g: e, x_offset1_g: shift, y_offset1_g: shift, x_offset2_g: shift, y_offset2_g: shift,
    factor1_b: f, factor2_b: f, equation_b: e, x_offset1_b: shift, y_offset1_b: shift, x_offset2_b: shift, y_offset2_b: shift,
    factor1_a: f, factor2_a: f, equation_a: e, x_offset1_a: shift, y_offset1_a: shift, x_offset2_a: shift, y_offset2_a: shift,
    border_color1: borderColor,
    border_color2: borderColor,
  },
  create: (args) => {
    const [first, second] = [args.source1.video, args.source2.video];
    checkSameSize("source2", second, first);
    if (first.format.alpha !== second.format.alpha) {
      throw new Fault(`source2 must be ${first.format.name}, like source1 (got ${second.format.name})`);
    }
    const formula = new PixelFormula([first, second]);

    const formulaOf = (plane: PlaneName): Term => {
      const own = suffixOf(plane);
      // As in the plugin, a setting for one component stands in for a general one that is missing.
      const order = [own, "", ...SUFFIXES] as const;
      const read = (source: number, from: PlaneName): Term => {
        const side = source === 0 ? 1 : 2;
        const offset = (axis: "x" | "y") => args[`${axis}_offset${side}${own}`] ?? args[`${axis}_offset${side}`] ?? 0;
        const border = component(args[`border_color${side}`] ^ 0xff000000, from);
        return moved(formula, first, { source, plane: from, right: offset("x"), down: offset("y"), border });
      };
      const weighted = (side: 1 | 2): Term => {
        const by = required(
          `factor${side}`,
          order.map((suffix) => args[`factor${side}${suffix}`]),
        );
        const sample = read(side - 1, plane);
        if (typeof by === "number") return formula.times(sample, by);
        const weight = read(by.source ?? side - 1, by.plane ?? plane);
        return formula.over(formula.times(sample, by.inverted ? formula.minus(255, weight) : weight), 255);
      };
      const [a, b] = [weighted(1), weighted(2)];
      const { stem, reversed } = required(
        "equation",
        order.map((suffix) => args[`equation${suffix}`]),
      );
      // The kernel rounds. This makes it truncate, without losing whole numbers to the error of floats.
      return formula.minus(reversed ? combined(formula, stem, b, a) : combined(formula, stem, a, b), 0.5 - 2 ** -12);
    };
    return args.source1.withVideo(formula.video(formulaOf));
  },
});

function required<T>(name: string, candidates: readonly (T | undefined)[]): T {
  const found = candidates.find((candidate) => candidate !== undefined);
  if (found === undefined) throw new Fault(`${name} must be given`);
  return found;
}

interface Move {
  readonly source: number;
  readonly plane: PlaneName;
  readonly right: number;
  readonly down: number;
  readonly border: number;
}

function moved(formula: PixelFormula, { width, height }: Video, { source, plane, right, down, border }: Move): Term {
  if (Math.abs(right) >= width || Math.abs(down) >= height) return formula.constant(border);
  const bordered = (inner: Term, op: "column" | "row", by: number, size: number): Term => {
    if (by === 0) return inner;
    const at = formula.source({ op });
    const outside = by > 0 ? formula.apply("less", at, by) : formula.apply("atMost", size + by, at);
    return formula.apply("select", outside, border, inner);
  };
  const sample = formula.sample(source, plane, 0 - right, 0 - down);
  return bordered(bordered(sample, "column", right, width), "row", down, height);
}

function combined(formula: PixelFormula, stem: string, a: Term, b: Term): Term {
  if (stem === "add") return formula.plus(a, b);
  if (stem === "sub") return formula.minus(a, b);
  if (stem === "mul") return formula.over(formula.times(a, b), 255);
  if (stem === "div") return formula.apply("select", b, formula.over(formula.times(a, 255), b), 0);
  return formula.apply(stem === "max" ? "max" : "min", a, b);
}

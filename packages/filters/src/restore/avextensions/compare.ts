import { defineFilter, type PlaneName } from "@framefarm/core";
import { type ArgumentsOf, bool, choice, float, inert, int, named, optional, refine, string } from "@framefarm/script";
import { component } from "../../color/color-value.ts";
import type { Term } from "../../expr/compiler/expression-graph.ts";
import { parseFluctuations } from "./fluctuations.ts";
import { type Operand, PixelFormula } from "./pixel-formula.ts";
import { checkSameSize, rgbClip, unit } from "./rgb-params.ts";

const method = optional(choice(["add", "max", "min", "mult", "mult_sqrt", "mult_sqrt_inv", "color"]), "add");
const [zero, one] = [optional(float(), 0), optional(float(), 1)];

const params = {
  clip: rgbClip,
  to: named(rgbClip),
  diff_min: optional(float({ min: 0, max: 255 }), 0),
  diff_max: optional(float({ min: 0, max: 255 }), 128),
  diff_alpha_min: optional(unit, 0),
  diff_alpha_max: optional(unit, 1),
  diff_normalize: optional(int({ min: -1, max: 1 }), -1),
  bg_color: optional(int(), 0),
  bg_alpha: one,
  bg_video1_alpha: zero,
  bg_video2_alpha: zero,
  bg_method: method,
  fg_color: optional(int(), 0xffffff),
  fg_alpha: zero,
  fg_video1_alpha: one,
  fg_video2_alpha: zero,
  fg_method: method,
  bg_cs_hue_min: zero,
  bg_cs_hue_max: one,
  bg_cs_saturation_min: one,
  bg_cs_saturation_max: one,
  bg_cs_value_min: one,
  bg_cs_value_max: one,
  fg_cs_hue_min: zero,
  fg_cs_hue_max: one,
  fg_cs_saturation_min: one,
  fg_cs_saturation_max: one,
  fg_cs_value_min: one,
  fg_cs_value_max: one,
  fluctuations: optional(refine(string(), parseFluctuations)),
  gpu: inert(bool(), "the CPU gives what the plugin's GPU code does"),
};

type Args = ArgumentsOf<typeof params>;
type Layer = "bg" | "fg";

const PRIMARIES: readonly PlaneName[] = ["R", "G", "B"];

export const vCompare = defineFilter({
  name: "VCompare",
  summary: "Shows a foreground where two RGB clips differ, and a background where they agree.",
  params,
  create: (args) => {
    checkSameSize("to", args.to.video, args.clip.video);
    const formula = new PixelFormula([args.clip.video, args.to.video]);
    const difference = differenceOf(formula, args.diff_normalize);
    const share = foregroundShare(formula, difference, args);
    const formulaOf = (plane: PlaneName): Term => {
      if (plane === "A") return formula.sample(0, plane);
      const shade = (layer: Layer): Term => {
        const base =
          args[`${layer}_method`] === "color"
            ? colorScale(formula, difference, args, layer, plane)
            : bothClips(formula, args, layer, plane);
        return formula.mix(base, component(args[`${layer}_color`], plane), args[`${layer}_alpha`]);
      };
      return formula.mix(shade("bg"), shade("fg"), share);
    };
    return args.clip.withVideo(formula.video(formulaOf));
  },
});

/** From 0 to 255: the mean over the primaries, or their sum as a share of the most that one clip's pixel allows. */
function differenceOf(formula: PixelFormula, relativeTo: number): Term {
  const total = (part: (plane: PlaneName) => Term): Term => formula.plus(0, ...PRIMARIES.map(part));
  const sum = total((plane) => formula.apply("abs", formula.minus(formula.sample(0, plane), formula.sample(1, plane))));
  if (relativeTo < 0) return formula.over(sum, 3);
  const most = total((plane) => {
    const sample = formula.sample(relativeTo, plane);
    return formula.apply("max", sample, formula.minus(255, sample));
  });
  return formula.over(formula.times(sum, 255), most);
}

function foregroundShare(formula: PixelFormula, difference: Term, args: Args): Term {
  const { diff_min, diff_max, diff_alpha_min, diff_alpha_max } = args;
  const ramp =
    diff_max > diff_min
      ? formula.withinUnit(formula.over(formula.minus(difference, diff_min), diff_max - diff_min))
      : formula.apply("atMost", diff_min, difference);
  const scaled = formula.times(ramp, diff_alpha_max - diff_alpha_min);
  return formula.plus(scaled, formula.times(formula.apply("less", 0, ramp), diff_alpha_min));
}

function bothClips(formula: PixelFormula, args: Args, layer: Layer, plane: PlaneName): Term {
  const a = formula.times(formula.sample(0, plane), args[`${layer}_video1_alpha`]);
  const b = formula.times(formula.sample(1, plane), args[`${layer}_video2_alpha`]);
  const how = args[`${layer}_method`];
  if (how === "add" || how === "max" || how === "min") return formula.apply(how, a, b);
  const product = formula.times(a, b);
  if (how === "mult") return formula.over(product, 255);
  const root = (square: Term): Term => formula.apply("sqrt", formula.apply("max", square, 0));
  return how === "mult_sqrt" ? root(product) : formula.minus(255, root(formula.minus(255 * 255, product)));
}

/** The plugin's scale is not quite HSV: less saturation leads to white, whatever the value. */
function colorScale(formula: PixelFormula, difference: Term, args: Args, layer: Layer, plane: PlaneName): Term {
  const scaled = (aspect: "hue" | "saturation" | "value"): Term => {
    const end = (which: "min" | "max"): Operand => {
      const name = `${layer}_cs_${aspect}_${which}` as const;
      const fluctuation = args.fluctuations?.get(name);
      return fluctuation ? formula.inputs.value(name, fluctuation) : args[name];
    };
    return formula.plus(
      formula.times(formula.over(difference, 255), formula.minus(end("max"), end("min"))),
      end("min"),
    );
  };
  const turns = formula.minus(scaled("hue"), PRIMARIES.indexOf(plane) / 3);
  const sixths = formula.times(formula.minus(turns, formula.apply("floor", turns)), 6);
  const pure = formula.withinUnit(formula.minus(formula.apply("abs", formula.minus(sixths, 3)), 1));
  const dimmed = formula.times(pure, formula.withinUnit(scaled("value")));
  return formula.times(formula.mix(1, dimmed, formula.withinUnit(scaled("saturation"))), 255);
}

import { defineFilter, type PlaneName } from "@framefarm/core";
import { bool, int, optional } from "@framefarm/script";
import { component } from "../../color/color-value.ts";
import type { Term } from "../../expr/compiler/expression-graph.ts";
import { PixelFormula } from "./pixel-formula.ts";
import { level, rgbClip } from "./rgb-params.ts";

const PRIMARIES: readonly PlaneName[] = ["R", "G", "B"];
const HUES = 6 * 256;

export const vChannel = defineFilter({
  name: "VChannel",
  summary: "Shows how much of a colour each RGB pixel holds. `hue` has 1,536 steps to the circle.",
  params: {
    clip: rgbClip,
    red: optional(level, 0),
    green: optional(level, 0),
    blue: optional(level, 0),
    hue: optional(int()),
    saturation: optional(level),
    value: optional(level),
    color_full: optional(int(), -1),
    color_empty: optional(int(), -1),
    alpha_full: optional(level, 255),
    alpha_empty: optional(level, 255),
    normalize: optional(bool(), true),
    maximize: optional(bool(), false),
    per_component: optional(bool(), false),
  },
  create: (args) => {
    const { clip, hue, saturation, value, color_full, color_empty } = args;
    const chosen =
      (hue ?? saturation ?? value) === undefined
        ? (args.red << 16) | (args.green << 8) | args.blue
        : colorOfHue(hue ?? 0, saturation ?? 255, value ?? 255);
    const full = (args.alpha_full << 24) | ((color_full < 0 ? chosen : color_full) & 0xffffff);
    const unsetEmpty = color_full < 0 ? 0 : chosen;
    const empty = (args.alpha_empty << 24) | ((color_empty < 0 ? unsetEmpty : color_empty) & 0xffffff);
    const formula = new PixelFormula([clip.video]);

    const heldIn = (plane: PlaneName): Term => {
      const [sample, wanted] = [formula.sample(0, plane), component(chosen, plane)];
      if (wanted === 0) return formula.constant(0);
      return args.maximize
        ? formula.apply("max", formula.minus(sample, 255 - wanted), 0)
        : formula.apply("min", sample, wanted);
    };
    const formulaOf = (plane: PlaneName): Term => {
      if (args.per_component && plane === "A") return formula.sample(0, plane);
      const counted = args.per_component ? [plane] : PRIMARIES;
      const held = formula.plus(0, ...counted.map(heldIn));
      const most = counted.reduce((sum, name) => sum + (args.normalize ? component(chosen, name) : 255), 0) || 1;
      const [high, low] = [component(full, plane), component(empty, plane)];
      // Truncated once. The plugin truncates both shares, and so makes 254 of an alpha that is 255 at both ends.
      return formula.apply("floor", formula.over(formula.plus(formula.times(held, high - low), low * most), most));
    };
    return clip.withVideo(formula.video(formulaOf));
  },
});

/** As $RRGGBB. Red is at hue 0, yellow at 256, green at 512, and so on. */
function colorOfHue(hue: number, saturation: number, value: number): number {
  const span = Math.floor((value * saturation) / 255);
  const primaryAt = (lead: number): number => {
    const turned = (((hue - lead) % HUES) + HUES) % HUES;
    const ramp = Math.floor(((turned & 255) * span) / 255);
    return value - ([0, ramp, span, span, span - ramp, 0][turned >> 8] ?? 0);
  };
  return (primaryAt(0) << 16) | (primaryAt(512) << 8) | primaryAt(1024);
}

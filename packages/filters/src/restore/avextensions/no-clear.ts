import { defineFilter, type Operation, operation, type PlaneName, sequentialVideo } from "@framefarm/core";
import { bool, Fault, inert, int, optional } from "@framefarm/script";
import { component } from "../../color/color-value.ts";
import { generateProgram } from "../../expr/compiler/code-generator.ts";
import { type Operand, PixelFormula } from "./pixel-formula.ts";
import { rgbClip, unit } from "./rgb-params.ts";

export const vNoClear = defineFilter({
  name: "VNoClear",
  summary: "Lays each RGB32 frame over all those before it, by its alpha.",
  params: {
    clip: rgbClip,
    color_initial: optional(int(), 0),
    color_refresh: optional(int(), 0),
    color_refresh_factor: optional(unit, 0),
    clear_on_skip: inert(bool(), "no frame is ever skipped: a jump computes those between"),
  },
  create: ({ clip, color_initial, color_refresh, color_refresh_factor }, call) => {
    const { format, width, height } = clip.video;
    if (!format.alpha) throw new Fault(`clip must be RGB32 or RGBAP (got ${format.name})`);
    const formula = new PixelFormula([clip.video]);
    const alpha = formula.over(formula.sample(0, "A"), 255);

    // The state is in floats, as a slow fade would stall at 8 bits.
    const planesOf = (sampleBytes: number, termOf: (plane: PlaneName) => Operand): Operation =>
      operation("evaluate", () => ({
        planes: format.planes.map(({ name }) => {
          return { width, height, sampleBytes, peak: 255, program: generateProgram(formula.plus(termOf(name))) };
        }),
      }));
    const laidOver = (before: (plane: PlaneName) => Operand): Operation =>
      planesOf(4, (plane) => {
        const behind = formula.mix(before(plane), component(color_refresh, plane), color_refresh_factor);
        // Adding and subtracting 1 ends a fade to 0 before it reaches denormal numbers, which are slow.
        return formula.minus(formula.plus(formula.mix(behind, formula.sample(0, plane), alpha), 1), 1);
      });
    const steps = {
      first: laidOver((plane) => component(color_initial, plane)),
      next: laidOver((plane) => formula.sample(1, plane)),
      show: planesOf(1, (plane) => formula.sample(0, plane)),
    };
    return clip.withVideo(sequentialVideo("VNoClear", clip.video, steps, call));
  },
});

import { defineFilter, operation, videoClip } from "@framefarm/core";
import type { GradientLevel } from "@framefarm/native";
import { bool, Fault, float, int, optional } from "@framefarm/script";
import { callFilter } from "../../call-filter.ts";

const inSteps = (value: number, steps: number): number => Math.round(value * steps) / steps;

/** The threshold and the gain in the units of each type's derivative. Types 3 to 5 have fixed-point gains. */
function levelOf(type: number, threshold: number, scale: number): GradientLevel {
  const level = (limit: number, gain: number): GradientLevel => ({
    threshold: Math.min(Math.round(limit), 2 ** 31 - 1),
    gain: Math.min(gain, 255),
  });
  switch (type) {
    case 1:
      return level((2 * threshold) ** 2, (scale || 2) / 2);
    case 2:
      return level((100 * threshold) ** 2, (scale || 255 / 158.1) / 100);
    case 3:
      return level(2 * threshold, inSteps(scale || 1, 256));
    case 4:
      return level((100 * threshold) / 3, inSteps((scale || 255 / 158.1) * 0.03, 65_536));
    default:
      return level(4 * threshold, inSteps(scale || 0.25, 256));
  }
}

export const temMod = defineFilter({
  name: "TEMmod",
  summary:
    "Marks samples whose gradient exceeds a threshold; a threshold of 0 gives the gradient, times `scale`. `link` 1 adds luma's edges to chroma, and 2 shares all. `chroma` 0 copies and 2 clears.",
  params: {
    clip: videoClip(),
    threshY: optional(float({ min: 0 }), 8),
    threshC: optional(float({ min: 0 }), 8),
    type: optional(int({ min: 1, max: 5 }), 4),
    link: optional(int({ min: 0, max: 2 }), 1),
    chroma: optional(int({ min: 0, max: 2 }), 1),
    invert: optional(bool(), false),
    preblur: optional(bool(), false),
    scale: optional(float({ min: 0 }), 0),
  },
  create: ({ clip, threshY, threshC, type, link, chroma, invert, preblur, scale }, call) => {
    const { format } = clip.video;
    if (format.bits !== 8 || format.packed || format.family === "rgb")
      throw new Fault(`clip must be planar YUV or grey with 8 bits (got ${format.name})`);
    const [luma, color] = [levelOf(type, threshY, scale), levelOf(type, threshC, scale)];
    const ofChroma = [undefined, color, { threshold: 0, gain: 0 }][chroma];
    const planes = format.planes.map((plane) => (plane.chroma ? ofChroma : plane.name === "Y" ? luma : undefined));
    const linkable = format.family === "yuv" && chroma > 0 && luma.threshold > 0 && color.threshold > 0;
    const source = preblur ? callFilter(call, "Blur", [clip.video, 1]) : clip.video;
    return clip.withVideo(
      source.through(operation("gradientMask", () => ({ type, planes, link: linkable ? link : 0, invert }))),
    );
  },
});

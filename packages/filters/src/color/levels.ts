import { defineFilter, type PixelFormat, type PlaneLayout, videoClip } from "@framefarm/core";
import type { Curve } from "@framefarm/native";
import { type ArgumentsOf, bool, float, optional } from "@framefarm/script";
import { curves, gammaParam, STRAIGHT, UNIT } from "./curves.ts";
import { sampleRange, studioLevel, UNBOUNDED } from "./sample-range.ts";

const params = {
  clip: videoClip(),
  input_low: float(),
  gamma: gammaParam(),
  input_high: float(),
  output_low: float(),
  output_high: float(),
  coring: optional(bool(), true),
  dither: optional(bool(), false),
};

function curveOf(
  format: PixelFormat,
  { name, chroma }: PlaneLayout,
  args: ArgumentsOf<typeof params>,
): Curve | undefined {
  // AviSynth adjusts alpha in packed RGB alone.
  if (name === "A" && !format.packed) return undefined;
  const isFloat = format.bits === 32;
  const level = isFloat ? Math.fround : Math.trunc;
  const [inLow, outLow] = [level(args.input_low), level(args.output_low)];
  const inSpan = level(args.input_high) - inLow || 1;
  const outSpan = level(args.output_high) - outLow;
  const range = sampleRange(format, chroma, args.coring && format.family !== "rgb");
  if (chroma) {
    const neutral = studioLevel(format, true, 128);
    return { ...STRAIGHT, offset: -neutral, span: outSpan / inSpan, base: neutral, range };
  }
  // With coring, the arguments count as if limited range had been stretched to full.
  const squeeze = (range.high - range.low) / format.peak;
  return {
    scale: 1 / (squeeze * inSpan),
    offset: -(range.low / squeeze + inLow) / inSpan,
    // Without gamma, AviSynth lets float run on past output_low and output_high.
    domain: isFloat && args.gamma === 1 ? UNBOUNDED : UNIT,
    exponent: 1 / args.gamma,
    span: outSpan * squeeze,
    base: outLow * squeeze + range.low,
    range,
  };
}

export const levels = defineFilter({
  name: "Levels",
  summary: "Maps one range of levels, at the clip's own bit depth, to another with a gamma; chroma is scaled to match.",
  params,
  create: (args) => {
    const { video } = args.clip;
    return args.clip.withVideo(
      video.through(curves(video, (plane) => curveOf(video.format, plane, args), args.dither)),
    );
  },
});

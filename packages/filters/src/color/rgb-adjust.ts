import { defineFilter, type PixelFormat, type PlaneLayout, videoClip } from "@framefarm/core";
import type { Curve } from "@framefarm/native";
import { bool, Fault, float, optional, string } from "@framefarm/script";
import { adjustedVideo, type Knobs } from "./adjusted-video.ts";
import { curves, gammaParam, UNIT } from "./curves.ts";
import { showLevels } from "./level-report.ts";

const CHANNELS = ["r", "g", "b", "a"] as const;
const NAMES = CHANNELS.flatMap((channel) => [channel, `${channel}b`, `${channel}g`] as const);
const [gain, bias, gamma] = [optional(float(), 1), optional(float(), 0), optional(gammaParam(), 1)];

function curveOf(
  { peak, bits }: PixelFormat,
  { name }: PlaneLayout,
  knobs: Knobs<(typeof NAMES)[number]>,
): Curve | undefined {
  const channel = CHANNELS.find((letter) => letter === name.toLowerCase()) ?? "a";
  const [gain, bias, gamma] = [knobs[channel], knobs[`${channel}b`], knobs[`${channel}g`]];
  if (gamma <= 0) throw new Fault(`${channel}g must be more than 0 (got ${gamma})`);
  if (bits < 32 && gain === 1 && bias === 0 && gamma === 1) return undefined;
  const range = { low: 0, high: peak };
  // Without gamma, staying in sample values keeps halves exact.
  const unit = gamma === 1 ? 1 : peak;
  return {
    scale: gain / unit,
    offset: bias / unit,
    domain: gamma === 1 ? range : UNIT,
    exponent: 1 / gamma,
    span: unit,
    base: 0,
    range,
  };
}

export const rgbAdjust = defineFilter({
  name: "RGBAdjust",
  summary:
    "Gives each RGB channel a gain, a bias and a gamma. With `conditional`, variables such as `rgbadjust_r` override them.",
  params: {
    clip: videoClip({ family: "rgb" }),
    r: gain,
    g: gain,
    b: gain,
    a: gain,
    rb: bias,
    gb: bias,
    bb: bias,
    ab: bias,
    rg: gamma,
    gg: gamma,
    bg: gamma,
    ag: gamma,
    analyze: optional(bool(), false),
    dither: optional(bool(), false),
    conditional: optional(bool(), false),
    condvarsuffix: optional(string(), ""),
  },
  create: ({ clip, analyze, dither, conditional, condvarsuffix, ...knobs }, call) => {
    const { video } = clip;
    const dithered = dither && video.format.bits < 32;
    const adjusted = adjustedVideo(
      video,
      {
        filter: "RGBAdjust",
        names: NAMES,
        knobs,
        variableSuffix: conditional ? condvarsuffix : undefined,
        operationFor: (now) => curves(video, (plane) => curveOf(video.format, plane, now), dithered),
      },
      call,
    );
    return clip.withVideo(analyze ? showLevels(adjusted, adjusted, call) : adjusted);
  },
});

import {
  ColorRange,
  defineFilter,
  type FilterCall,
  type Picture,
  type PixelFormat,
  type PlaneLayout,
  type Video,
  withIntProps,
} from "@framefarm/core";
import type { Curve } from "@framefarm/native";
import { type ArgumentsOf, bool, choice, float, inert, int, optional, string } from "@framefarm/script";
import { adjustedVideo, type Knobs } from "./adjusted-video.ts";
import { curves } from "./curves.ts";
import { showLevels } from "./level-report.ts";
import { FLOAT_STEPS, levelMeter } from "./plane-levels.ts";
import { sampleRange, studioLevel, UNBOUNDED, yuvOrGreyClip } from "./sample-range.ts";
import { yuvChart } from "./yuv-chart.ts";

const [factor, shift, flag] = [optional(float()), optional(float(), 0), optional(bool(), false)];
const params = {
  clip: yuvOrGreyClip(),
  gain_y: factor,
  off_y: shift,
  gamma_y: factor,
  cont_y: factor,
  gain_u: factor,
  off_u: shift,
  gamma_u: factor,
  cont_u: factor,
  gain_v: factor,
  off_v: shift,
  gamma_v: factor,
  cont_v: factor,
  levels: optional(choice(["", "TV->PC", "PC->TV", "PC->TV.Y", "TV"]), ""),
  opt: optional(choice(["", "coring"]), ""),
  matrix: inert(string(), "AviSynth+ does not read it either"),
  showyuv: flag,
  analyze: flag,
  autowhite: flag,
  autogain: flag,
  conditional: flag,
  bits: optional(int(), 8),
  showyuv_fullrange: flag,
  f2c: flag,
  condvarsuffix: optional(string(), ""),
  optForceUseExpr: inert(bool(), "it only chooses how AviSynth+ computes the result"),
};
type Settings = ArgumentsOf<typeof params>;

const CHANNELS = ["y", "u", "v"] as const;
const NAMES = CHANNELS.flatMap((c) => [`gain_${c}`, `off_${c}`, `gamma_${c}`, `cont_${c}`] as const);
type YuvKnobs = Knobs<(typeof NAMES)[number]>;

function givenKnobs(settings: Settings): YuvKnobs {
  const unity = settings.f2c ? 1 : 0;
  const { gain_y = unity, gain_u = unity, gain_v = unity, off_y, off_u, off_v } = settings;
  const {
    gamma_y = unity,
    gamma_u = unity,
    gamma_v = unity,
    cont_y = unity,
    cont_u = unity,
    cont_v = unity,
  } = settings;
  return { gain_y, gain_u, gain_v, off_y, off_u, off_v, gamma_y, gamma_u, gamma_v, cont_y, cont_u, cont_v };
}

/** The line from one range to the other, which keeps black, or neutral chroma, in its place. */
function rangeChange(format: PixelFormat, chroma: boolean, toLimited: boolean): { slope: number; lift: number } {
  const [from, to] = [sampleRange(format, chroma, !toLimited), sampleRange(format, chroma, toLimited)];
  const slope = (to.high - to.low) / (from.high - from.low);
  return { slope, lift: chroma ? studioLevel(format, true, 128) * (1 - slope) : to.low - from.low * slope };
}

/** Gain, contrast about mid grey, offset, gamma and the change of range, in that order and in 8-bit levels. */
function curveOf(
  format: PixelFormat,
  { name, chroma }: PlaneLayout,
  knobs: YuvKnobs,
  { f2c, levels, opt }: Settings,
): Curve | undefined {
  const c = CHANNELS.find((letter) => letter === name.toLowerCase());
  if (!c) return undefined;
  const ratio = (value: number): number => (f2c ? value : 1 + value / 256);
  const [gain, contrast] = [ratio(knobs[`gain_${c}`]), ratio(knobs[`cont_${c}`])];
  const gamma = ratio(knobs[`gamma_${c}`]) || 1;
  const offset = knobs[`off_${c}`] + 128 * (1 - contrast);
  const toLimited = levels === "PC->TV" || (levels === "PC->TV.Y" && !chroma);
  const converts = toLimited || levels === "TV->PC";
  const coring = opt === "coring";
  if (gain === 1 && contrast === 1 && gamma === 1 && offset === 0 && !converts && !coring) return undefined;

  // The levels that gamma leaves in place are `black` and `black + extent`.
  const fromLimited = levels.startsWith("TV") || (coring && !toLimited);
  const [black, extent] = fromLimited && gamma !== 1 ? [16, (256 * 219) / 255] : [0, 256];
  const [zero, step] = [studioLevel(format, chroma, 0), studioLevel(format, false, 1)];
  const { slope, lift } = converts ? rangeChange(format, chroma, toLimited) : { slope: 1, lift: 0 };
  const scale = (gain * contrast) / step / extent;
  return {
    scale,
    offset: (offset - black) / extent - zero * scale,
    domain: UNBOUNDED,
    exponent: 1 / gamma,
    span: extent * step * slope,
    base: (zero + black * step) * slope + lift,
    range: coring || format.bits < 32 ? sampleRange(format, chroma, coring) : UNBOUNDED,
  };
}

function automatic(video: Video, { autogain, autowhite, f2c }: Settings, call: FilterCall) {
  const { format } = video;
  const isFloat = format.bits === 32;
  const luma = autogain ? levelMeter(video, "Y", call) : undefined;
  const [u, v] = autowhite ? [levelMeter(video, "U", call), levelMeter(video, "V", call)] : [];
  const step = studioLevel(format, false, 1);
  // AviSynth aims integer chroma one below neutral.
  const centring = (mean: number): number => (isFloat ? -256 * mean : 128 - (1 + mean) / step);
  const stretch = (picture: Picture): Partial<YuvKnobs> => {
    if (!luma) return {};
    const { looseMin, looseMax } = luma(picture);
    const unit = isFloat ? 256 / FLOAT_STEPS : step;
    const [low, high] = [Math.max(16, looseMin / unit), Math.min(236, looseMax / unit)];
    if (high <= low) return {};
    const gain = (236 - 16) / (high - low);
    return { gain_y: f2c ? gain : 256 * (gain - 1), off_y: 16 - gain * low };
  };
  if (!luma && !u) return undefined;
  return (picture: Picture): Partial<YuvKnobs> => ({
    ...stretch(picture),
    off_u: u && centring(u(picture).mean),
    off_v: v && centring(v(picture).mean),
  });
}

export const colorYuv = defineFilter({
  name: "ColorYUV",
  summary:
    "Adjusts each plane's gain, offset, gamma and contrast: by hand, automatically, or by variables such as `coloryuv_gain_y`. Also converts the range, shows the input's levels, or draws a chart of all colours.",
  params,
  create: (settings, call) => {
    const { clip, levels, opt } = settings;
    const { video } = clip;
    if (settings.showyuv) return clip.withVideo(yuvChart(video, settings.bits, settings.showyuv_fullrange));
    const adjusted = adjustedVideo(
      video,
      {
        filter: "ColorYUV",
        names: NAMES,
        knobs: givenKnobs(settings),
        automatic: automatic(video, settings, call),
        variableSuffix: settings.conditional ? settings.condvarsuffix : undefined,
        operationFor: (knobs) => curves(video, (plane) => curveOf(video.format, plane, knobs, settings)),
      },
      call,
    );
    const _ColorRange = levels === "TV->PC" ? ColorRange.full : ColorRange.limited;
    const tagged = levels || opt ? adjusted.mapProps((props) => withIntProps(props, { _ColorRange })) : adjusted;
    return clip.withVideo(settings.analyze ? showLevels(tagged, video, call) : tagged);
  },
});

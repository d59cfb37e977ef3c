import { defineFilter, type Operation, operation, type PixelFormat } from "@framefarm/core";
import type { AffineMap, ChromaTurn } from "@framefarm/native";
import { type ArgumentsOf, bool, Fault, float, inert, optional } from "@framefarm/script";
import { choosesAll, chromaSector, floatBelow, ONE_PERCENT, sectorParams } from "./chroma-sector.ts";
import { equalSumDither } from "./equal-sum-dither.ts";
import { sampleRange, yuvOrGreyClip } from "./sample-range.ts";

const params = {
  clip: yuvOrGreyClip(),
  hue: optional(float(), 0),
  sat: optional(float(), 1),
  bright: optional(float(), 0),
  cont: optional(float(), 1),
  coring: optional(bool(), true),
  sse: inert(bool(), "every CPU gives the same result"),
  ...sectorParams,
  interp: optional(floatBelow(150), 16 / ONE_PERCENT),
  dither: optional(bool(), false),
  realcalc: optional(bool(), false),
  dither_strength: optional(float(), 1),
};
type Settings = ArgumentsOf<typeof params>;

/** The precision of the saturation in AviSynth's tables. */
const GAIN_STEPS = 512;

/** Whether AviSynth+ would use a table, which rounds differently from its float arithmetic. */
function isTabulated({ packed, bits }: PixelFormat, { realcalc }: Settings, mostBits: number): boolean {
  return packed || (!realcalc && bits <= mostBits);
}

/** Float is dithered as finely as 16 bits. */
function ditherStrength({ bits }: PixelFormat, { dither_strength }: Settings): number {
  return bits === 32 ? dither_strength / 65_536 : dither_strength;
}

/** Contrast pivots on `black`. */
function lumaLine(format: PixelFormat, settings: Settings, black: number, step: number): AffineMap {
  const tabulated = isTabulated(format, settings, 16);
  const line = { before: -black, scale: settings.cont, after: black + settings.bright * step + (tabulated ? 0.5 : 0) };
  if (!settings.dither) return line;
  const strength = ditherStrength(format, settings);
  const centring = (1 / 256 - strength) / 2;
  if (!tabulated) return { ...line, dither: equalSumDither(256, (rank) => (rank * strength) / 256 + centring) };
  // AviSynth's tables centre the pattern after the contrast has scaled it.
  const dither = equalSumDither(256, (rank) => Math.trunc(rank * strength) / 256);
  return { ...line, after: line.after + centring, dither };
}

function lumaSteps(format: PixelFormat, settings: Settings): Operation[] {
  const { bits, peak, sampleBytes, planes } = format;
  // Tweak's float luma counts in 256ths, although its chroma counts in 255ths.
  const step = bits === 32 ? 1 / 256 : 2 ** (bits - 8);
  const range = settings.coring ? { low: 16 * step, high: 235 * step } : { low: 0, high: peak };
  const line = lumaLine(format, settings, range.low, step);
  const onLuma = <T>(value: T) => planes.map(({ name }) => (name === "Y" ? value : undefined));
  if (bits === 32 || line.dither) {
    return [
      operation("affine", () => ({ sampleBytes, peak, planes: onLuma(line) })),
      operation("clamp", () => ({ planes: onLuma(range) })),
    ];
  }
  const entry = (_: unknown, sample: number): number =>
    Math.max(range.low, Math.min((sample + line.before) * line.scale + line.after, range.high));
  return [operation("lookup", () => ({ planes: onLuma(Uint16Array.from({ length: peak + 1 }, entry)) }))];
}

function chromaTurn(format: PixelFormat, settings: Settings): ChromaTurn {
  const { hue, sat, coring, interp, dither } = settings;
  const isFloat = format.bits === 32;
  const tabulated = isTabulated(format, settings, 10);
  const span = isFloat ? 1 : format.peak + 1;
  const strength = ditherStrength(format, settings);
  const centring = ((isFloat ? 1 / 4096 : 1 / 16) - strength) / 2;
  return {
    ...sampleRange(format, true, coring),
    neutral: isFloat ? 0 : span / 2,
    hue: hue % 360,
    gain: tabulated ? Math.trunc(sat * GAIN_STEPS) / GAIN_STEPS : sat,
    gainSteps: tabulated ? GAIN_STEPS : 0,
    rounding: tabulated && dither ? 0.5 : 0,
    dither: dither ? equalSumDither(16, (rank) => (rank * strength) / 16 + centring) : undefined,
    sector: choosesAll(settings) ? undefined : chromaSector(settings, interp, span / (tabulated ? 256 : 255)),
  };
}

export const tweak = defineFilter({
  name: "Tweak",
  summary: "Adjusts brightness and contrast, and the hue and saturation of all colours or of a range of them.",
  params,
  create: (settings) => {
    const { clip } = settings;
    const { format } = clip.video;
    const steps = lumaSteps(format, settings);
    const turn = chromaTurn(format, settings);
    if (format.family === "yuv") steps.push(operation("turnChroma", () => turn));
    else if (settings.hue !== 0 || settings.sat !== 1 || turn.sector) {
      throw new Fault(`hue, sat and their ranges need chroma, which ${format.name} lacks; use only bright and cont`);
    }
    return clip.withVideo(steps.reduce((video, step) => video.through(step), clip.video));
  },
});

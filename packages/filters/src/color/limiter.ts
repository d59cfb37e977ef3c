import { defineFilter, operation, type PixelFormat } from "@framefarm/core";
import type { RangeMark, RangeMarks, SampleRange } from "@framefarm/native";
import { type ArgumentsOf, bool, choice, Fault, float, optional } from "@framefarm/script";
import { sampleRange, studioLevel, yuvOrGreyClip } from "./sample-range.ts";

const params = {
  clip: yuvOrGreyClip(),
  min_luma: optional(float()),
  max_luma: optional(float()),
  min_chroma: optional(float()),
  max_chroma: optional(float()),
  show: optional(choice(["luma", "luma_grey", "chroma", "chroma_grey"])),
  paramscale: optional(bool(), false),
};
type Settings = ArgumentsOf<typeof params>;
type Show = NonNullable<Settings["show"]>;

const RED = { y: 81, u: 91, v: 240 };
const GREEN = { y: 145, u: 54, v: 34 };
const YELLOW = { y: 210, u: 16, v: 146 };
const GREY = { code: 0, u: 128, v: 128 };
const [LOW, HIGH, V_LOW, V_HIGH] = [1, 2, 4, 8];

/** Luma within the range keeps its level, even where it shares its chroma with luma that is not. */
const LUMA_MARKS = [
  { code: LOW, u: RED.u, v: RED.v },
  { code: HIGH, u: GREEN.u, v: GREEN.v },
];
const CHROMA_MARKS = [
  { code: LOW, ...YELLOW },
  { code: HIGH, y: 41, u: 240, v: 110 },
  { code: V_LOW, y: 170, u: 165, v: 16 },
  { code: V_HIGH, ...RED },
  { code: LOW + V_LOW, y: 153, u: 49, v: 49 },
  { code: HIGH + V_LOW, y: 105, u: 203, v: 63 },
  { code: LOW + V_HIGH, y: 146, u: 53, v: 193 },
  { code: HIGH + V_HIGH, y: 106, u: 202, v: 222 },
];
/** In 8-bit levels. */
const MARKS: Record<Show, readonly RangeMark[]> = {
  luma: [...LUMA_MARKS, { code: LOW + HIGH, ...YELLOW }],
  luma_grey: [...LUMA_MARKS, { code: LOW + HIGH, u: 90, v: 134 }, GREY],
  chroma: CHROMA_MARKS.map(({ code }) => ({ code, ...YELLOW })),
  chroma_grey: [...CHROMA_MARKS, GREY],
};

function limits(format: PixelFormat, settings: Settings, kind: "luma" | "chroma"): SampleRange {
  const { paramscale } = settings;
  const chroma = kind === "chroma";
  const limit = (end: "min" | "max"): number | undefined => {
    const given = settings[`${end}_${kind}`];
    if (given === undefined) return undefined;
    const level = paramscale ? studioLevel(format, chroma, given) : given;
    if (format.bits === 32) return level;
    const sample = Math.trunc(paramscale ? level + 0.5 : level);
    if (sample >= 0 && sample <= format.peak) return sample;
    const allowed = paramscale ? "255 with paramscale" : `${format.peak} for ${format.name}`;
    throw new Fault(`${end}_${kind} must be from 0 to ${allowed} (got ${given})`);
  };
  const { low, high } = sampleRange(format, chroma, true);
  return { low: limit("min") ?? low, high: limit("max") ?? high };
}

function rangeMarks(format: PixelFormat, show: Show, luma: SampleRange, chroma: SampleRange): RangeMarks {
  const marks = MARKS[show].map(({ code, y, u, v }) => ({
    code,
    y: y && studioLevel(format, false, y),
    u: studioLevel(format, true, u),
    v: studioLevel(format, true, v),
  }));
  if (show.startsWith("chroma")) return { ...chroma, marks };
  const [below, above] = [studioLevel(format, false, RED.y), studioLevel(format, false, GREEN.y)];
  return { ...luma, marks, luma: { below, above } };
}

export const limiter = defineFilter({
  name: "Limiter",
  summary: "Clamps luma and chroma, by default to limited range; with `show`, colours the pixels outside it instead.",
  params,
  create: (settings) => {
    const { clip, show } = settings;
    const { format } = clip.video;
    const [luma, chroma] = [limits(format, settings, "luma"), limits(format, settings, "chroma")];
    if (!show) {
      const planes = format.planes.map((plane) => (plane.chroma ? chroma : plane.name === "Y" ? luma : undefined));
      return clip.withVideo(clip.video.through(operation("clamp", () => ({ planes }))));
    }
    if (format.family !== "yuv" || format.subsampleX > 1) {
      throw new Fault(`show needs YUV 4:4:4, 4:2:2 or 4:2:0 (got ${format.name})`);
    }
    return clip.withVideo(clip.video.through(operation("markRange", () => rangeMarks(format, show, luma, chroma))));
  },
});

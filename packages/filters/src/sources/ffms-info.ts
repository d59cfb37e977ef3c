// FFInfo, the functions that word its lines, and FFMS2's questions about itself.

import { defineFilter, type Filter, type FilterCall, RunTimeFilter, videoClip } from "@framefarm/core";
import { bool, defineFunction, int, optional, string } from "@framefarm/script";
import { overlayText } from "../text/overlay-text.ts";

/** The release of FFMS2 whose parameters these filters take. */
const VERSION = "3.1.1.0";
const QUIET = -8;
const UNKNOWN = "Unknown/Unspecified";

const MATRICES: Readonly<Record<number, string>> = {
  0: "RGB",
  1: "BT709 (ITU-R Rec.709)",
  4: "FCC",
  5: "BT470BG (ITU-R Rec.601)",
  6: "SMPTE 170M (ITU-R Rec.601)",
  7: "SMPTE 240M",
  8: "YCoCg",
  9: "BT2020 NCL",
  10: "BT2020 NC",
};

const PICTURE_TYPES: Readonly<Record<string, string>> = {
  I: "Intra",
  P: "Predicted",
  B: "Bi-dir predicted",
  S: "S(GMC)-VOP MPEG4",
  i: "Switching Intra",
  p: "Switching Predicted",
  b: "FF_BI_TYPE",
};

function timeText(ms: number): string {
  if (ms < 0) return "<Unknown>";
  // An ISO date ends in mm:ss.tttZ.
  return `${Math.floor(ms / 3_600_000)}:${new Date(ms % 3_600_000).toISOString().slice(-10, -1)}`;
}

const matrixText = (matrix: number): string => MATRICES[matrix] ?? "Unspecified";
const rangeText = (range: number): string => (range === 1 ? "Limited range" : range === 2 ? "Full range" : UNKNOWN);
const cropText = (l: number, t: number, r: number, b: number): string => `Left=${l} Top=${t} Right=${r} Bottom=${b}`;
const aspectText = (num: number, den: number): string =>
  num > 0 ? `${num}:${den}${den > 0 ? ` (${(num / den).toFixed(3)})` : ""}` : UNKNOWN;

function typeText(code: number): string {
  const letter = String.fromCharCode(code);
  return `${letter} (${PICTURE_TYPES[letter] ?? "Unknown"})`;
}

const shown = optional(bool(), true);

export const ffInfo = defineFilter({
  name: "FFInfo",
  summary: "Writes on each frame what an FFMS2 source says about it.",
  params: {
    clip: videoClip(),
    framenum: shown,
    frametype: shown,
    cfrtime: shown,
    vfrtime: shown,
    varprefix: optional(string()),
    colorspace: shown,
    colorrange: shown,
    cropping: shown,
    sar: shown,
    version: shown,
    showprefix: optional(bool(), false),
  },
  create: (args, call) => {
    const { video } = args.clip;
    const latest = call.scope.get("ffvar_prefix");
    const prefix = args.varprefix ?? (typeof latest === "string" ? latest : "");
    /** A line is left out if no source has set its variables. */
    const line = (label: string, text: (...values: number[]) => string, names: string[], scope = call.scope) => {
      const values = names.map((name) => scope.get((prefix + name).toLowerCase()));
      return values.every((value) => typeof value === "bigint") && `${label}: ${text(...values.map(Number))}`;
    };
    const sides = ["LEFT", "TOP", "RIGHT", "BOTTOM"].map((side) => `FFCROP_${side}`);
    const lasting = [
      args.colorspace && line("ColorSpace", matrixText, ["FFCOLOR_SPACE"]),
      args.colorrange && line("Color Range", rangeText, ["FFCOLOR_RANGE"]),
      args.cropping && line("Cropping", cropText, sides),
      args.sar && line("SAR", aspectText, ["FFSAR_NUM", "FFSAR_DEN"]),
      args.showprefix && `Prefix: '${prefix}'`,
    ];
    const { topLevel } = call.environment;
    const textAt = (n: number): string =>
      [
        args.version && `Version: ${VERSION}`,
        args.framenum && `Frame Number: ${n} of ${video.frames}`,
        args.frametype && line("Picture Type", typeText, ["FFPICT_TYPE"], topLevel),
        args.cfrtime && `CFR Time: ${timeText(Math.round((n * 1000 * video.fps.den) / video.fps.num))}`,
        args.vfrtime && line("VFR Time", timeText, ["FFVFR_TIME"], topLevel),
        ...lasting,
      ]
        .filter(Boolean)
        .join("\n");
    const written = overlayText(video, textAt, call);
    return args.clip.withVideo(new RunTimeFilter("FFInfo", call).video(video, (n) => written.frame(n)));
  },
});

const logLevels = new WeakMap<object, bigint>();

export const ffmsFunctions: readonly Filter[] = [
  defineFunction({
    name: "FFFormatTime",
    summary: "Milliseconds as h:mm:ss.ttt.",
    params: { ms: int() },
    run: ({ ms }) => timeText(ms),
  }),
  defineFunction({
    name: "FFColorSpace",
    summary: "FFCOLOR_SPACE in words.",
    params: { i: int() },
    run: ({ i }) => matrixText(i),
  }),
  defineFunction({
    name: "FFColorRange",
    summary: "FFCOLOR_RANGE in words.",
    params: { i: int() },
    run: ({ i }) => rangeText(i),
  }),
  defineFunction({
    name: "FFCropping",
    summary: "The four FFCROP variables in words.",
    params: { l: int(), t: int(), r: int(), b: int() },
    run: ({ l, t, r, b }) => cropText(l, t, r, b),
  }),
  defineFunction({
    name: "FFSampAR",
    summary: "A sample aspect ratio in words.",
    params: { num: int(), den: int() },
    run: ({ num, den }) => aspectText(num, den),
  }),
  defineFunction({
    name: "FFPictType",
    summary: "FFPICT_TYPE in words.",
    params: { ch: int() },
    run: ({ ch }) => typeText(ch),
  }),
  defineFunction({
    name: "FFSetLogLevel",
    summary: "Sets and gives the level that FFGetLogLevel reports. At any level, FFmpeg's words appear only in errors.",
    params: { level: optional(int(), QUIET) },
    run: ({ level }, { host }: FilterCall) => logLevels.set(host, BigInt(level)).get(host),
  }),
  defineFunction({
    name: "FFGetLogLevel",
    summary: "The level last given to FFSetLogLevel, or -8.",
    params: {},
    run: (_, { host }: FilterCall) => logLevels.get(host) ?? BigInt(QUIET),
  }),
  defineFunction({
    name: "FFGetVersion",
    summary: "The version of FFMS2 whose parameters are accepted.",
    params: {},
    run: () => VERSION,
  }),
];

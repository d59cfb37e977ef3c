import { defineFilter, type Filter, operation, type VideoClip, videoClip } from "@framefarm/core";
import type { Canny } from "@framefarm/native";
import { bool, Fault, float, inert, int, optional, refine, refused, string } from "@framefarm/script";
import { assemble, neutralLevel, planeOf } from "../../planes/assemble.ts";

type Operator = Canny["operator"];
interface Detection extends Partial<Omit<Canny, "planes" | "peak" | "weights">> {
  readonly sigma: number;
  readonly chroma: number;
}

const STANDARD: Operator = [0, 1, 0];
const SOBEL: Operator = [1, 2, 1];
const OPERATORS = new Map<string, Operator>([
  ["standard", STANDARD],
  ["sobel", SOBEL],
  ["prewitt", [1, 1, 1]],
]);
const MODES = ["edges", "magnitude", "edgeDirections", "directions", "blur"] as const;
const LARGEST = 1e6;
/** What version 2 of the plugin does differently from version 1. */
const VERSION_2 = { insetBorder: true, directions: [15, 31, 63, 127] } as const;

function operatorNamed(text: string): Operator {
  const known = OPERATORS.get(text.toLowerCase());
  if (known) return known;
  const [a = NaN, b = NaN, c = NaN, ...more] = text.trim().split(/\s+/).map(Number);
  if (more.length === 0 && [a, b, c].every((tap) => Math.abs(tap) <= LARGEST)) return [a, b, c];
  throw new Fault(`must be "standard", "sobel", "prewitt" or three numbers such as "1 2 1" (got "${text}")`);
}

function gaussianHalf(sigma: number): Float32Array {
  if (sigma === 0) return Float32Array.of(1);
  const radius = Math.max(1, Math.round(3 * sigma));
  const half = Array.from({ length: radius + 1 }, (_, i) => Math.exp(-((i / sigma) ** 2) / 2));
  const total = 2 * half.reduce((sum, weight) => sum + weight) - 1;
  return Float32Array.from(half, (weight) => weight / total);
}

function detect(clip: VideoClip, { sigma, chroma, ...given }: Detection): VideoClip {
  const { format } = clip.video;
  if (format.packed) throw new Fault(`clip must be planar (got ${format.name})`);
  const settings: Canny = {
    output: "edges",
    planes: format.planes.map((plane) => plane.name !== "A" && (!plane.chroma || chroma === 1)),
    peak: format.peak,
    weights: gaussianHalf(sigma),
    insetBorder: false,
    operator: STANDARD,
    euclidean: true,
    scale: 1,
    low: 0,
    high: 0,
    directions: [31, 63, 127, 255],
    ...given,
  };
  if (settings.high < settings.low) throw new Fault(`t_h must be at least t_l, ${settings.low} (got ${settings.high})`);
  const video = clip.video.through(operation("canny", () => settings));
  if (chroma < 3) return clip.withVideo(video);
  return clip.withVideo(
    assemble(video, {}, (plane) => {
      if (!plane.chroma) return planeOf("clip", video, plane.name);
      return chroma === 3 ? neutralLevel(format, plane) : 0;
    }),
  );
}

const clip = videoClip();
const sigma = (fallback: number) => optional(float({ min: 0, max: 100 }), fallback);
const chroma = (fallback = 0) => optional(int({ min: 0, max: 4 }), fallback);
const level = (fallback: number) => optional(float({ min: 0, max: LARGEST }), fallback);
const operator = refine(optional(string(), "standard"), operatorNamed);
const sobel = optional(bool(), false);
const opt = inert(int(), "every CPU gives the same result");
const debug = refused(bool(), false);
const gainFor = (gmmax: number): number => 255 / Math.max(gmmax, 1);

export const cannyFilters: readonly Filter[] = [
  defineFilter({
    name: "TCannyMod",
    summary:
      "Canny's edge detector. `mode` 0 gives edges, 1 magnitudes, 2 the directions of edges, 3 all directions and 4 the blur. `chroma` 1 processes, 0 and 2 copy, 3 is grey and 4 is 0.",
    params: {
      clip,
      mode: optional(int({ min: 0, max: 4 }), 0),
      sigma: sigma(1.5),
      t_h: level(8),
      t_l: level(0.1),
      sobel,
      chroma: chroma(),
      gmmax: optional(float(), 255),
      opt,
    },
    create: ({ clip, mode, sigma, t_h, t_l, sobel, chroma, gmmax }) =>
      detect(clip, {
        output: MODES[mode] ?? "edges",
        sigma,
        chroma,
        low: t_l,
        high: t_h,
        operator: sobel ? SOBEL : STANDARD,
        scale: mode === 1 ? gainFor(gmmax) : 1,
      }),
  }),
  defineFilter({
    name: "TCannyMod",
    summary: "The same, with the parameters of the plugin's version 2.",
    params: {
      clip,
      t_l: level(1),
      t_h: level(8),
      operator,
      scale: level(1),
      sigma: sigma(1.5),
      strict: optional(bool(), true),
      chroma: chroma(),
      opt,
      debug,
    },
    create: ({ clip, t_l, t_h, operator, scale, sigma, strict, chroma }) =>
      detect(clip, { ...VERSION_2, sigma, chroma, low: t_l, high: t_h, operator, scale, euclidean: strict }),
  }),
  defineFilter({
    name: "EMask",
    summary: "The magnitude of the gradient after a Gaussian blur; `gmmax` becomes 255.",
    params: { clip, sigma: sigma(1.5), gmmax: optional(float(), 50), chroma: chroma(), sobel, opt },
    create: ({ clip, sigma, gmmax, chroma, sobel }) =>
      detect(clip, { output: "magnitude", sigma, chroma, operator: sobel ? SOBEL : STANDARD, scale: gainFor(gmmax) }),
  }),
  defineFilter({
    name: "EMask",
    summary: "The same, with the parameters of the plugin's version 2.",
    params: {
      clip,
      operator,
      scale: level(5.1),
      sigma: sigma(0.5),
      strict: optional(bool(), false),
      chroma: chroma(),
      opt,
      debug,
    },
    create: ({ clip, operator, scale, sigma, strict, chroma }) =>
      detect(clip, { ...VERSION_2, output: "magnitude", sigma, chroma, operator, scale, euclidean: strict }),
  }),
  defineFilter({
    name: "DirMap",
    summary: "The direction of the gradient: 15, 31, 63 or 127 for 0, 45, 90 or 135 degrees.",
    params: { clip, operator, sigma: sigma(1.5), chroma: chroma(), opt, debug },
    create: ({ clip, operator, sigma, chroma }) =>
      detect(clip, { ...VERSION_2, output: "directions", sigma, chroma, operator }),
  }),
  defineFilter({
    name: "GBlur",
    summary: "A Gaussian blur.",
    params: { clip, sigma: sigma(0.5), chroma: chroma(1), opt },
    create: ({ clip, sigma, chroma }) => detect(clip, { output: "blur", sigma, chroma }),
  }),
  defineFilter({
    name: "GBlur2",
    summary: "GBlur with the defaults and the borders of the plugin's version 2.",
    params: { clip, sigma: sigma(1.5), chroma: chroma(), opt, debug },
    create: ({ clip, sigma, chroma }) => detect(clip, { ...VERSION_2, output: "blur", sigma, chroma }),
  }),
];

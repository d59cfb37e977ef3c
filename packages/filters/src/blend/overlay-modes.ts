import { type Operation, operation, type PixelFormat, type PlaneLayout } from "@framefarm/core";
import type { BlendAim, PlaneBlend } from "@framefarm/native";
import { neutralChroma, sampleSteps } from "./mix.ts";
import { baseCorner, mixOf, overCorner, type Region, regionOnPlane } from "./region.ts";

export const OVERLAY_MODES = [
  "blend",
  "blend_compat",
  "add",
  "subtract",
  "multiply",
  "chroma",
  "luma",
  "lighten",
  "darken",
  "softlight",
  "hardlight",
  "difference",
  "exclusion",
] as const;
export type OverlayMode = (typeof OVERLAY_MODES)[number];

/** These truncate, and take the colour out of what they push beyond black or white. */
const BLEACHING: readonly OverlayMode[] = ["add", "subtract", "softlight", "hardlight", "difference", "exclusion"];
/** The others count opacity in 256ths, and take a white mask for one step less than opaque. */
const EXACT: readonly OverlayMode[] = ["blend", "luma", "chroma", "multiply"];

function aimOf(mode: OverlayMode, format: PixelFormat, { chroma }: PlaneLayout): BlendAim | undefined {
  const [steps, { peak }] = [sampleSteps(format), format];
  const zero = chroma ? neutralChroma(format) : 0;
  const middle = chroma ? zero : steps / 2;
  const sum = (over: number, offset: number): BlendAim => ({ base: 1, over, product: 0, offset });
  switch (mode) {
    case "add":
      return sum(1, -zero);
    case "subtract":
      return sum(-1, zero);
    case "softlight":
      return sum(1, -middle);
    case "hardlight":
      return chroma ? sum(1, -middle) : sum(2, -steps);
    case "difference":
      return { ...sum(-1, middle), absolute: true };
    case "multiply":
      return { base: 0, over: -zero / peak, product: 1 / peak, offset: zero };
    case "exclusion": {
      const over = chroma && format.bits === 32 ? 0 : peak / steps;
      return { base: peak / steps, over, product: -2 / steps, offset: 0, whole: true };
    }
    default:
      return undefined;
  }
}

export interface Overlaying {
  readonly mode: OverlayMode;
  readonly format: PixelFormat;
  readonly masked: boolean;
}

/** Its inputs are the base, the overlay and any mask, all with planes on the grids of `format`. */
export function overlayBlend({ mode, format, masked }: Overlaying, region: Region, opacity: number): Operation {
  const steps = sampleSteps(format);
  const exact = format.bits === 32 || EXACT.includes(mode);
  const weight = exact ? opacity : Math.round(opacity * 256) / 256;

  const planeBlend = (plane: PlaneLayout, i: number): PlaneBlend | undefined => {
    const area = regionOnPlane(region, plane);
    if (plane.name === "A" || mode === (plane.chroma ? "luma" : "chroma")) return undefined;
    if (area.width === 0 || area.height === 0) return undefined;
    const blend: PlaneBlend = { ...mixOf(area, i, weight), aim: aimOf(mode, format, plane) };
    if (mode === "multiply" || mode === "exclusion") blend.over = overCorner(area, 0);
    if (masked) {
      // Adding to luma, or taking from it, truncates only once.
      const whole = !exact && (plane.chroma || (mode !== "add" && mode !== "subtract"));
      const reachesOpaque = exact || (mode === "blend_compat" && weight === 1);
      const scale = reachesOpaque ? (weight * steps) / format.peak : weight;
      blend.mask = { at: overCorner(area, i, 2), scale, bias: whole ? 2 ** -10 : 0, whole };
      blend.weight = 1 / steps;
    }
    if (mode === "lighten" || mode === "darken") {
      const [a, b] = [baseCorner(area, 0), overCorner(area, 0)];
      const [high, low] = mode === "lighten" ? [b, a] : [a, b];
      // An opaque overlay without a mask also wins ties.
      blend.gate = { high, low, threshold: !exact && !masked && weight === 1 ? -0.5 : 0 };
    }
    if (BLEACHING.includes(mode)) {
      // What is subtracted is rounded down, so the result is rounded up.
      blend.rounding = mode === "subtract" ? 255 / 256 : 0;
      if (plane.chroma) blend.bleach = { neutral: neutralChroma(format), ceiling: steps, reach: steps / 8 };
    }
    return blend;
  };
  return operation("blend", () => ({ peak: format.peak, planes: format.planes.map(planeBlend) }));
}

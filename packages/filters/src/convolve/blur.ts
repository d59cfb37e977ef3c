import { defineFilter, type Filter, operation, type PixelFormat, videoClip } from "@framefarm/core";
import type { Convolution } from "@framefarm/native";
import { bool, float, inert, optional } from "@framefarm/script";

/** About log2(3), where the three weights are equal. */
const MOST_BLUR = 1.5849625;
const MOST_SHARPENING = 1;

/** The weight of each neighbour, over a divisor. The centre's is 2 ** sharpness, and the three add up to 1. */
function sideWeight(sharpness: number, format: PixelFormat, across: boolean): [weight: number, divisor: number] {
  const centre = 2 ** sharpness;
  if (format.bits === 32) return [(1 - centre) / 2, 1];
  const fine = Math.round(32_768 * centre);
  // AviSynth+'s vector code rounds the weights to 7 bits. It has none for the rows of RGB24 and RGB48.
  if (across && format.packed && format.family === "rgb" && !format.alpha) return [32_768 - fine, 65_536];
  return [64 - Math.round(fine / 512), 128];
}

/** No pass if it would change nothing. */
function passAlong(across: boolean, sharpness: number, format: PixelFormat): Convolution[] {
  const [side, divisor] = sideWeight(sharpness, format, across);
  if (side === 0) return [];
  return [{ weights: Float32Array.of(side, divisor - 2 * side, side), columns: across ? 3 : 1, divisor, bias: 0 }];
}

function focusFilter(name: string, summary: string, sign: 1 | -1): Filter {
  const amount = float(
    sign > 0 ? { min: -MOST_BLUR, max: MOST_SHARPENING } : { min: -MOST_SHARPENING, max: MOST_BLUR },
  );
  return defineFilter({
    name,
    summary,
    params: {
      clip: videoClip(),
      amountH: amount,
      amountV: optional(amount),
      MMX: inert(bool(), "every CPU gives the same result"),
    },
    create: ({ clip, amountH, amountV = amountH }) => {
      const { format } = clip.video;
      const passes = [...passAlong(false, sign * amountV, format), ...passAlong(true, sign * amountH, format)];
      if (passes.length === 0) return clip;
      // AviSynth+ filters alpha only in packed formats.
      const planes = format.planes.map((plane) => (plane.name === "A" && !format.packed ? [] : passes));
      return clip.withVideo(clip.video.through(operation("convolve", () => ({ peak: format.peak, planes }))));
    },
  });
}

export const blur = focusFilter("Blur", "Blurs with a 3x3 filter; `amountV` defaults to `amountH`.", -1);
export const sharpen = focusFilter("Sharpen", "Sharpens with a 3x3 filter: Blur with the amounts negated.", 1);

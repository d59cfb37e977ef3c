import type { PlaneName } from "@framefarm/core";

const BYTE_OF: Record<PlaneName, number> = { A: 3, R: 2, G: 1, B: 0, Y: 2, U: 1, V: 0 };

/** One component of a colour written as $AARRGGBB or $AAYYUUVV. */
export function component(color: number, plane: PlaneName): number {
  return (color >>> (8 * BYTE_OF[plane])) & 0xff;
}

/**
 * $AARRGGBB to limited-range BT.601 $AAYYUUVV. Like AviSynth, it takes chroma from the rounded luma with 10-bit
 * factors, which is at times one step from the exact value.
 */
export function rgbToYuv(color: number): number {
  const [r, g, b] = [component(color, "R"), component(color, "G"), component(color, "B")];
  const luma = Math.round(((0.299 * r + 0.587 * g + 0.114 * b) * 219) / 255);
  const chroma = (primary: number, span: number): number => {
    const difference = Math.floor((primary - (luma * 255) / 219) * 64) / 64;
    return Math.max(0, Math.min(255, Math.round(128 + (difference * Math.round(1024 / span)) / 1024)));
  };
  return (color & 0xff000000) | ((luma + 16) << 16) | (chroma(b, 2.018) << 8) | chroma(r, 1.596);
}

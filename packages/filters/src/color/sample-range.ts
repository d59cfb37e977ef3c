import { type PixelFormat, type VideoClip, videoClip } from "@framefarm/core";
import type { SampleRange } from "@framefarm/native";
import { Fault, type Param, refine } from "@framefarm/script";

export const UNBOUNDED: SampleRange = { low: -Infinity, high: Infinity };

/** An 8-bit level of limited range, at the format's depth. It may have a fraction. */
export function studioLevel({ bits }: PixelFormat, chroma: boolean, level: number): number {
  return bits === 32 ? (chroma ? level - 128 : level) / 255 : level * 2 ** (bits - 8);
}

/** The nominal range of luma, or of chroma. */
export function sampleRange(format: PixelFormat, chroma: boolean, limited: boolean): SampleRange {
  if (limited) return { low: studioLevel(format, chroma, 16), high: studioLevel(format, chroma, chroma ? 240 : 235) };
  return chroma && format.bits === 32 ? { low: -0.5, high: 0.5 } : { low: 0, high: format.peak };
}

export function yuvOrGreyClip(): Param<VideoClip> {
  return refine(videoClip(), (clip) => {
    const { family, name } = clip.video.format;
    if (family === "rgb") throw new Fault(`must be YUV or greyscale (got ${name})`);
    return clip;
  });
}

import { type Clip, defineFilter, type PlaneLayout, type Video, type VideoClip, videoClip } from "@framefarm/core";
import { Fault, float, optional, type Param, refine } from "@framefarm/script";
import { blendFrames, requireSameFormat, requireSameSize, wholeBlend } from "./mix.ts";

/** AviSynth takes a weight within 0.0039 of 0, a half or 1 for that value, and clamps the rest. */
function snapped(weight: number): number {
  return [0, 0.5, 1].find((mark) => Math.abs(weight - mark) < 0.0039 - 1e-9) ?? Math.max(0, Math.min(1, weight));
}

function merged(clip: VideoClip, other: Video, given: number, chosen: (plane: PlaneLayout) => boolean): Clip {
  const { video } = clip;
  requireSameSize(video, other);
  const weight = snapped(given);
  if (weight === 0) return clip;
  const blend = wholeBlend(video, (mix, plane) => (chosen(plane) ? { ...mix, weight } : undefined));
  return clip.withVideo(video.with({ frame: (n) => blendFrames(blend, video.frame(n), other.frame(n)) }));
}

function lumaClip(): Param<VideoClip> {
  return refine(videoClip(), (clip) => {
    if (clip.video.format.family !== "rgb") return clip;
    throw new Fault(`must be YUV or greyscale (got ${clip.video.format.name})`);
  });
}

export const merge = defineFilter({
  name: "Merge",
  summary: "Mixes two clips; `weight` is the share of the second.",
  params: { clip: videoClip(), other: videoClip(), weight: optional(float(), 0.5) },
  create: ({ clip, other: { video: other }, weight }) => {
    requireSameFormat(clip.video, other);
    requireSameSize(clip.video, other);
    if (snapped(weight) === 1) return clip.withVideo(clip.video.with({ frame: (n) => other.frame(n) }));
    return merged(clip, other, weight, () => true);
  },
});

export const mergeLuma = defineFilter({
  name: "MergeLuma",
  summary: "Takes the luma of the second clip, or a share of it. `lumaweight` is an older name of `weight`.",
  params: { clip: lumaClip(), other: lumaClip(), weight: optional(float(), 1), lumaweight: optional(float()) },
  create: ({ clip, other, weight, lumaweight }) => {
    const [a, b] = [clip.video.format.bits, other.video.format.bits];
    if (a !== b) throw new Fault(`the clips differ in bit depth (${a} and ${b})`);
    return merged(clip, other.video, lumaweight ?? weight, ({ name }) => name === "Y");
  },
});

export const mergeChroma = defineFilter({
  name: "MergeChroma",
  summary:
    "Takes the chroma and alpha of the second clip, or a share of them. `chromaweight` is an older name of `weight`.",
  params: { clip: lumaClip(), other: lumaClip(), weight: optional(float(), 1), chromaweight: optional(float()) },
  create: ({ clip, other, weight, chromaweight }) => {
    requireSameFormat(clip.video, other.video);
    return merged(clip, other.video, chromaweight ?? weight, ({ name }) => name !== "Y");
  },
});

import { type Clip, defineFilter, type PixelFormat, pixelFormatWith, type VideoClip, videoClip } from "@framefarm/core";
import { any, ClipValue, Fault, float, isNumeric, optional, refine, typeName } from "@framefarm/script";
import { assemble, type PlaneSource, planeOf } from "./assemble.ts";
import { formatOf } from "./target-format.ts";

function withAlpha(clip: VideoClip, alpha: PlaneSource): Clip {
  const { video } = clip;
  const format = pixelFormatWith({ ...video.format, alpha: true });
  if (!format) throw new Fault(`clip must be RGB, or planar 4:2:0, 4:2:2 or 4:4:4 (got ${video.format.name})`);
  return clip.withVideo(
    assemble(video, { format }, ({ name }) => (name === "A" ? alpha : planeOf("clip", video, name))),
  );
}

function asSample(level: number, { bits, peak }: PixelFormat): number {
  return bits === 32 ? level : Math.max(0, Math.min(Math.trunc(level), peak));
}

const levelOrPlane = refine(any(), (value): number | VideoClip => {
  if (isNumeric(value)) return float().read(value);
  if (value instanceof ClipValue) return videoClip().read(value);
  throw new Fault(`must be a number or a clip (got ${typeName(value)})`);
});

export const addAlphaPlane = defineFilter({
  name: "AddAlphaPlane",
  summary:
    "Sets alpha to `mask`: a sample value, a greyscale clip, or another clip's alpha. Without one, a clip that lacks alpha becomes opaque.",
  params: { clip: videoClip(), mask: optional(levelOrPlane) },
  create: ({ clip, mask }) => {
    const { format } = clip.video;
    if (mask === undefined) return format.alpha ? clip : withAlpha(clip, format.peak);
    if (typeof mask === "number") return withAlpha(clip, asSample(mask, format));
    return withAlpha(clip, planeOf("mask", mask.video, mask.video.format.family === "gray" ? "Y" : "A"));
  },
});

export const removeAlphaPlane = defineFilter({
  name: "RemoveAlphaPlane",
  summary: "Drops the alpha plane, if there is one.",
  params: { clip: videoClip() },
  create: ({ clip }) => {
    const { video } = clip;
    if (!video.format.alpha) return clip;
    const format = formatOf(video.format.family, video.format.bits, { ...video.format, alpha: false });
    return clip.withVideo(assemble(video, { format }, ({ name }) => planeOf("clip", video, name)));
  },
});

export const resetMask = defineFilter({
  name: "ResetMask",
  summary: "Sets alpha to the sample value `mask` or, if that is absent or negative, makes the clip opaque.",
  params: { clip: videoClip(), mask: optional(float()) },
  create: ({ clip, mask = -1 }) => {
    const { format } = clip.video;
    if (!format.alpha) throw new Fault(`clip must have alpha (got ${format.name}); use AddAlphaPlane`);
    return withAlpha(clip, mask < 0 ? format.peak : asSample(Math.min(mask, format.peak), format));
  },
});

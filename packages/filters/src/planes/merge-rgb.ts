import { defineFilter, type PixelFormat, type Video, type VideoClip, videoClip, withIntProps } from "@framefarm/core";
import { Fault, optional, string } from "@framefarm/script";
import { assemble, planeOf } from "./assemble.ts";
import { formatAtDepth, formatOf } from "./target-format.ts";

interface Channels {
  readonly clipA?: VideoClip;
  readonly clipR: VideoClip;
  readonly clipG: VideoClip;
  readonly clipB: VideoClip;
}

function mergedFormat({ clipA, clipR, clipG, clipB }: Channels, pixelType: string): PixelFormat {
  const { bits } = clipR.video.format;
  const planar = formatOf("rgb", bits, { alpha: clipA !== undefined });
  if (pixelType.toLowerCase() === "rgb") return planar;
  if (pixelType === "") {
    const formats = [clipA ?? clipR, clipR, clipG, clipB].map(({ video }) => video.format);
    const packable = (bits === 8 || bits === 16) && formats.every(({ family, packed }) => family !== "rgb" || packed);
    return packable ? formatOf("rgb", bits, { packed: true, alpha: true }) : planar;
  }
  const format = formatAtDepth(pixelType, bits);
  if (format.family === "rgb" && (format.alpha || !clipA)) return format;
  throw new Fault(`pixel_type must be RGB${clipA ? " with alpha" : ""} (got "${pixelType}")`);
}

function merge(channels: Channels, pixelType: string): Video {
  const { clipA, clipR, clipG, clipB } = channels;
  const merged = assemble(clipR.video, { format: mergedFormat(channels, pixelType) }, ({ name }, i) => {
    const video = [clipG, clipB, clipR, clipA][i]?.video;
    // Unlike AddAlphaPlane, MergeRGB makes up an alpha plane that is transparent.
    return video ? planeOf(`clip${name}`, video, video.format.family === "rgb" ? name : "Y") : 0;
  });
  if (clipR.video.format.family === "rgb") return merged;
  return merged.mapProps((props) => withIntProps(props, { _Matrix: undefined, _ChromaLocation: undefined }));
}

const colors = { clipR: videoClip(), clipG: videoClip(), clipB: videoClip(), pixel_type: optional(string(), "") };

export const mergeRgb = defineFilter({
  name: "MergeRGB",
  summary: "Makes an RGB clip from three: each gives that channel if it is RGB, and otherwise its luma.",
  params: colors,
  create: (args) => args.clipR.withVideo(merge(args, args.pixel_type)),
});

export const mergeArgb = defineFilter({
  name: "MergeARGB",
  summary: "The same, with alpha and sound from the first clip.",
  params: { clipA: videoClip(), ...colors },
  create: (args) => args.clipA.withVideo(merge(args, args.pixel_type)),
});

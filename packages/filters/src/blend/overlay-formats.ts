import { Picture, type PixelFormat, type Video } from "@framefarm/core";
import { Fault } from "@framefarm/script";
import { formatLike } from "../convert/format-like.ts";
import type { OverlayMode } from "./overlay-modes.ts";
import { ontoGrids } from "./regrid.ts";

/** Converts as the ConvertTo filters do, with Overlay's matrix. */
export type Conversion = (video: Video, target: PixelFormat) => Video;
export type PictureSource = (n: number) => Picture;

const isFullSize = ({ family, subsampleX }: PixelFormat): boolean => family === "yuv" && subsampleX === 0;
/** 4:4:4, 4:2:2 and 4:2:0, between which Overlay repeats or averages chroma instead of resampling it. */
const isRegriddable = ({ family, subsampleX }: PixelFormat): boolean => family === "yuv" && subsampleX <= 1;

function planar(family: PixelFormat["family"], like: PixelFormat): PixelFormat {
  const alpha = like.alpha && family !== "gray";
  return formatLike(like, { family, alpha, subsampleX: 0, subsampleY: 0, packed: false });
}

/** The format in which the pictures are blended. */
export function workingFormat(base: PixelFormat, mode: OverlayMode, use444: boolean | undefined): PixelFormat {
  if (isFullSize(base)) return base;
  const modes = base.family === "rgb" ? ["blend"] : ["blend", "luma", "chroma"];
  const direct = modes.includes(mode) && base.subsampleX <= 1;
  if (use444 === false && !direct) {
    throw new Fault(`use444 must be true for mode "${mode}" on ${base.name}`);
  }
  return direct && !use444 ? base : planar("yuv", base);
}

function regridded(video: Video, sources: readonly number[], target: PixelFormat): PictureSource {
  const regrid = ontoGrids(video, sources, target);
  return (n) => new Picture(regrid, [video.frame(n).picture]);
}

/** The colour planes of `video` as in `working`. They are no Video, as a size may be odd although chroma is subsampled. */
export function colorPlanes(video: Video, working: PixelFormat, convert: Conversion): PictureSource {
  const { format } = video;
  const usable =
    working.family === "yuv"
      ? isRegriddable(format) && (isFullSize(working) || format.subsampleY === working.subsampleY || isFullSize(format))
      : (format.family === "rgb") === (working.family === "rgb");
  const source = usable ? video : convert(video, planar(working.family, format));
  if (working.family === "yuv") return regridded(source, [0, 1, 2], working);
  return (n) => source.frame(n).picture;
}

/** A grey mask is the clip's luma, or the blue of RGB, for every plane. */
export function maskPlanes(mask: Video, grey: boolean, working: PixelFormat, convert: Conversion): PictureSource {
  if (!grey && mask.format.family !== "gray" && working.family !== "gray") return colorPlanes(mask, working, convert);
  const plane = mask.format.family === "rgb" ? 1 : 0;
  return regridded(mask, [plane, plane, plane], working);
}

/** Takes the base to the working format, or the result from it. */
export function reformatted(video: Video, target: PixelFormat, convert: Conversion): Video {
  const { format } = video;
  if (format === target) return video;
  const regrids = isRegriddable(format) && isRegriddable(target) && (isFullSize(format) || isFullSize(target));
  if (!regrids || (target.alpha && !format.alpha)) return convert(video, target);
  return video.through(ontoGrids(video, [...target.planes.keys()], target), { format: target });
}

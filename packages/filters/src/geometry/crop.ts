import {
  checkChromaGrid,
  defineFilter,
  type Operation,
  operation,
  type PixelFormat,
  type Video,
  videoClip,
} from "@framefarm/core";
import { bool, Fault, inert, int } from "@framefarm/script";

export interface Area {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** A view: nothing is copied. */
export function cropOperation(format: PixelFormat, { left, top, width, height }: Area): Operation {
  const planes = format.planes.map(({ subsampleX: x, subsampleY: y }, plane) => {
    return { input: 0, plane, left: left >> x, top: top >> y, width: width >> x, height: height >> y, rowStep: 1 };
  });
  return operation("view", () => ({ planes }));
}

/** The area must lie within the picture, on whole chroma samples. */
export function cropped(video: Video, area: Area): Video {
  return video.through(cropOperation(video.format, area), { width: area.width, height: area.height });
}

export const crop = defineFilter({
  name: "Crop",
  summary: "Cuts out a rectangle. A width or height of 0 or less counts from the right or bottom edge.",
  params: {
    clip: videoClip(),
    left: int({ min: 0 }),
    top: int({ min: 0 }),
    width: int(),
    height: int(),
    align: inert(bool(), "kernels take frames at any alignment"),
  },
  create: ({ clip, left, top, ...size }) => {
    const { video } = clip;
    const width = size.width > 0 ? size.width : video.width - left + size.width;
    const height = size.height > 0 ? size.height : video.height - top + size.height;
    if (width < 1 || height < 1 || left + width > video.width || top + height > video.height) {
      throw new Fault(`${width}x${height} at ${left},${top} is no part of a ${video.width}x${video.height} picture`);
    }
    checkChromaGrid("left", left, video.format, "x");
    checkChromaGrid("top", top, video.format, "y");
    return clip.withVideo(cropped(video, { left, top, width, height }));
  },
});

export const cropBottom = defineFilter({
  name: "CropBottom",
  summary: "Removes `count` rows from the bottom.",
  params: { clip: videoClip(), count: int({ min: 0 }) },
  create: ({ clip, count }) => {
    const { width, height, format } = clip.video;
    if (count >= height) throw new Fault(`count must be from 0 to ${height - 1} (got ${count})`);
    checkChromaGrid("count", count, format, "y");
    return clip.withVideo(cropped(clip.video, { left: 0, top: 0, width, height: height - count }));
  },
});

import {
  type Frame,
  type FrameProps,
  operation,
  Picture,
  type PixelFormat,
  type PlaneLayout,
  Video,
  type VideoInfo,
} from "@framefarm/core";
import type { Rectangle } from "@framefarm/native";

export interface Painting {
  readonly background: number;
  /** In the plane's own samples. */
  readonly rectangles?: readonly Rectangle[];
}

/** A track whose frames are all one painted picture. */
export function stillVideo(
  info: VideoInfo,
  props: FrameProps,
  parity: boolean,
  paint: (plane: PlaneLayout) => Painting,
): Video {
  const { format, width, height, frames, fps, fieldBased } = info;
  const planes = format.planes.map((plane) => {
    return { width: width >> plane.subsampleX, height: height >> plane.subsampleY, rectangles: [], ...paint(plane) };
  });
  const frame: Frame = {
    picture: new Picture(operation("paint", () => ({ sampleBytes: format.sampleBytes, planes }))),
    props,
  };
  return new Video({ format, width, height, frames, fps, fieldBased, frame: () => frame, parity: () => parity });
}

/** An 8-bit level at the format's depth: shifted, as for limited range, or stretched, as for full range. */
export function levelAtDepth(level: number, format: PixelFormat, plane: PlaneLayout, stretch: boolean): number {
  if (format.bits === 32) return (plane.chroma ? level - 128 : level) / 255;
  return stretch ? Math.floor((level * format.peak) / 255) : level << (format.bits - 8);
}

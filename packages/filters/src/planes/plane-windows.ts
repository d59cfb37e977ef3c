import type { VideoInfo } from "@framefarm/core";
import type { PlaneWindow } from "@framefarm/native";

/** The windows of a view that changes nothing, for filters to vary. */
export function wholePlanes({ format, width, height }: Pick<VideoInfo, "format" | "width" | "height">): PlaneWindow[] {
  return format.planes.map(({ subsampleX: x, subsampleY: y }, plane) => {
    return { input: 0, plane, left: 0, top: 0, width: width >> x, height: height >> y, rowStep: 1 };
  });
}

import { defineFilter, type Filter, type PixelFormat, videoClip, withIntProps } from "@framefarm/core";
import { optional, string } from "@framefarm/script";
import { assemble, neutralLevel, planeOf } from "./assemble.ts";
import { formatAtDepth, formatOf } from "./target-format.ts";

const PLANES = { Alpha: "A", Red: "R", Green: "G", Blue: "B", Y: "Y", U: "U", V: "V" } as const;

function shownFormat({ family, bits, packed }: PixelFormat, pixelType: string): PixelFormat {
  const name = pixelType.toLowerCase() || (family === "rgb" ? "rgb" : "yuv");
  if (name === "rgb") return formatOf("rgb", bits, { packed, alpha: packed });
  return name === "yuv" ? formatOf("yuv", bits) : formatAtDepth(pixelType, bits);
}

export const showPlanes: readonly Filter[] = Object.entries(PLANES).map(([word, name]) =>
  defineFilter({
    name: `Show${word}`,
    summary: `Shows the ${name} plane in grey. \`pixel_type\` may also be "rgb", "yuv", "y", or a planar type without its depth.`,
    params: { clip: videoClip(), pixel_type: optional(string(), "") },
    create: ({ clip, pixel_type }) => {
      const { video } = clip;
      const source = planeOf("clip", video, name);
      const format = shownFormat(video.format, pixel_type);
      const shown = assemble(video, { format, width: source.width, height: source.height }, (plane) => {
        if (plane.name === "A" && video.format.alpha) return planeOf("clip", video, "A");
        return plane.name === "A" || plane.chroma ? neutralLevel(format, plane) : source;
      });
      if (format.family === "rgb" && video.format.family === "rgb") return clip.withVideo(shown);
      return clip.withVideo(
        shown.mapProps((props) => withIntProps(props, { _Matrix: undefined, _ChromaLocation: undefined })),
      );
    },
  }),
);

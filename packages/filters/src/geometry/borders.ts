import {
  checkChromaGrid,
  defineFilter,
  type PixelFormat,
  type PlaneLayout,
  type Video,
  videoClip,
} from "@framefarm/core";
import { type ArgumentsOf, choice, Fault, float, int, optional, refine } from "@framefarm/script";
import { component, rgbToYuv } from "../color/color-value.ts";
import { levelAtDepth } from "../generate/still.ts";
import { BORDER_RESAMPLERS, type Borders, borderImpulse, softenBorders } from "./border-softening.ts";
import { onCanvas } from "./canvas.ts";
import { cropped } from "./crop.ts";

const styling = {
  color: optional(int(), 0),
  color_yuv: optional(int()),
  resample: optional(choice(BORDER_RESAMPLERS), "gauss"),
  param1: optional(float()),
  param2: optional(float()),
  param3: optional(float()),
  r: optional(int(), 0),
};

type Style = ArgumentsOf<typeof styling>;

const SOFTENING = "`r` blurs so many pixels on both sides of the edge with `resample`; if negative, only outside.";

function borderLevels({ color, color_yuv }: Style, format: PixelFormat): (plane: PlaneLayout) => number {
  const rgb = format.family === "rgb";
  if (color_yuv !== undefined && (rgb || color !== 0)) {
    throw new Fault(rgb ? `color_yuv needs a YUV clip (got ${format.name})` : "color and color_yuv exclude each other");
  }
  const value = rgb ? color : (color_yuv ?? rgbToYuv(color));
  return (plane) => levelAtDepth(component(value, plane.name), format, plane, rgb);
}

/** Both records hold borders by the names of their parameters. */
function checkGrid(format: PixelFormat, across: Record<string, number>, down: Record<string, number>): void {
  for (const [name, size] of Object.entries(across)) checkChromaGrid(name, size, format, "x");
  for (const [name, size] of Object.entries(down)) checkChromaGrid(name, size, format, "y");
}

function bordered(video: Video, borders: Borders, style: Style): Video {
  const { left, top, right, bottom } = borders;
  const background = borderLevels(style, video.format);
  if (left + top + right + bottom === 0) return video;
  const canvas = { width: left + video.width + right, height: top + video.height + bottom, background };
  const sharp = onCanvas(canvas, [{ video, left, top }]);
  if (style.r === 0) return sharp;
  return softenBorders(
    sharp,
    borders,
    style.r,
    borderImpulse(style.resample, style.param1, style.param2, style.param3),
  );
}

// AviSynth+ takes a negative border for none.
const border = refine(int(), (size) => Math.max(size, 0));

export const addBorders = defineFilter({
  name: "AddBorders",
  summary: `Surrounds the picture with a colour. ${SOFTENING}`,
  params: { clip: videoClip(), left: border, top: border, right: border, bottom: border, ...styling },
  create: ({ clip, left, top, right, bottom, ...style }) => {
    checkGrid(clip.video.format, { left, right }, { top, bottom });
    return clip.withVideo(bordered(clip.video, { left, top, right, bottom }, style));
  },
});

export const letterbox = defineFilter({
  name: "Letterbox",
  summary: `Covers the picture's edges with a colour; \`x1\` is the left and \`x2\` the right. ${SOFTENING}`,
  params: {
    clip: videoClip(),
    top: int({ min: 0 }),
    bottom: int({ min: 0 }),
    x1: optional(int({ min: 0 }), 0),
    x2: optional(int({ min: 0 }), 0),
    ...styling,
  },
  create: ({ clip, top, bottom, x1, x2, ...style }) => {
    const { width, height, format } = clip.video;
    if (top + bottom >= height) throw new Fault(`top + bottom must be less than ${height} (got ${top + bottom})`);
    if (x1 + x2 >= width) throw new Fault(`x1 + x2 must be less than ${width} (got ${x1 + x2})`);
    checkGrid(format, { x1, x2 }, { top, bottom });
    const inner = cropped(clip.video, { left: x1, top, width: width - x1 - x2, height: height - top - bottom });
    return clip.withVideo(bordered(inner, { left: x1, top, right: x2, bottom }, style));
  },
});

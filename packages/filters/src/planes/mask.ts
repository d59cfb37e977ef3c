import { defineFilter, operation, Picture, type VideoClip, type VideoInfo, videoClip } from "@framefarm/core";
import { Fault, int, optional, type Param, refine } from "@framefarm/script";
import { component } from "../color/color-value.ts";
import { levelAtDepth } from "../generate/still.ts";

/** BT.601 luma from G, B and R. Rounded to 15 bits the weights add up to one step too many, which green gives up. */
const LUMA = [0.587, 0.114, 0.299];
const LUMA_15_BITS = [19_234, 3736, 9798].map((weight) => weight / 2 ** 15);

function rgbaClip(): Param<VideoClip> {
  return refine(videoClip(), (clip) => {
    const { family, alpha, name } = clip.video.format;
    if (family === "rgb" && alpha) return clip;
    throw new Fault(`must be RGB32, RGB64 or planar RGB with alpha (got ${name})`);
  });
}

const shapeOf = ({ width, height, format }: VideoInfo): string => `${width}x${height} ${format.name}`;

export const mask = defineFilter({
  name: "Mask",
  summary: "Sets the alpha of `clip` to the brightness of `mask_clip`.",
  params: { clip: rgbaClip(), mask_clip: rgbaClip() },
  create: ({ clip, mask_clip: { video: matte } }) => {
    const { video } = clip;
    if (shapeOf(matte) !== shapeOf(video)) {
      throw new Fault(`mask_clip must be ${shapeOf(video)}, as clip is (got ${shapeOf(matte)})`);
    }
    const luma = operation("alphaFromLuma", () => ({ weights: video.format.bits === 32 ? LUMA : LUMA_15_BITS }));
    return clip.withVideo(
      video.with({
        frame: (n) => {
          const { picture, props } = video.frame(n);
          return { picture: new Picture(luma, [picture, matte.frame(n).picture]), props };
        },
      }),
    );
  },
});

const tolerance = int({ min: 0, max: 255 });

export const colorKeyMask = defineFilter({
  name: "ColorKeyMask",
  summary:
    "Clears alpha where each channel is within its tolerance of `color`, on an 8-bit scale. `tolG` and `tolR` default to `tolB`.",
  params: {
    clip: rgbaClip(),
    color: int(),
    tolB: optional(tolerance, 10),
    tolG: optional(tolerance),
    tolR: optional(tolerance),
  },
  create: ({ clip, color, tolB, tolG = tolB, tolR = tolB }) => {
    const { format } = clip.video;
    const planes = format.planes.slice(0, 3).map((plane, i) => ({
      key: levelAtDepth(component(color, plane.name), format, plane, true),
      tolerance: levelAtDepth([tolG, tolB][i] ?? tolR, format, plane, true),
    }));
    return clip.withVideo(clip.video.through(operation("colorKey", () => ({ planes }))));
  },
});

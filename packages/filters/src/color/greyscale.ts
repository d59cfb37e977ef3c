import { defineFilter, operation, Picture, type Video, videoClip } from "@framefarm/core";
import { Fault, optional } from "@framefarm/script";
import { rgbToYuv } from "../convert/color-matrix.ts";
import { changeFromRgb, type MatrixChoice, matrixParam } from "../convert/color-space.ts";
import { formatLike } from "../convert/format-like.ts";
import { wholePlanes } from "../planes/plane-windows.ts";
import { studioLevel } from "./sample-range.ts";

function greyRgb(video: Video, { weights, range = "same" }: MatrixChoice = {}): Video {
  const opaque = video.with({ format: formatLike(video.format, { alpha: false, packed: false }) });
  const luma = rgbToYuv(opaque, "gray", changeFromRgb(video.firstProps, { weights, range }));
  const planes = wholePlanes(video).map((window, i) => (i < 3 ? { ...window, input: 1, plane: 0 } : window));
  const spread = operation("view", () => ({ planes }));
  return video.with({
    frame: (n) => {
      const { picture, props } = video.frame(n);
      return { picture: new Picture(spread, [picture, luma.frame(n).picture]), props };
    },
  });
}

export const greyscale = ["Greyscale", "Grayscale"].map((name) =>
  defineFilter({
    name,
    summary:
      "Removes the colour and keeps the format. For RGB, `matrix` gives the weights; Rec names give limited range.",
    params: { clip: videoClip(), matrix: optional(matrixParam()) },
    create: ({ clip, matrix }) => {
      const { video } = clip;
      const { format } = video;
      if (format.family === "gray") return clip;
      if (format.family === "rgb") return clip.withVideo(greyRgb(video, matrix));
      if (matrix) throw new Fault(`matrix is for RGB only (got ${format.name}); leave it out`);
      const neutral = studioLevel(format, true, 128);
      const planes = format.planes.map(({ chroma }) => (chroma ? { low: neutral, high: neutral } : undefined));
      return clip.withVideo(video.through(operation("clamp", () => ({ planes }))));
    },
  }),
);

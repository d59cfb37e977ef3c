import { defineFilter, operation, videoClip } from "@framefarm/core";
import { Fault } from "@framefarm/script";
import { wholePlanes } from "./plane-windows.ts";

const SWAPPED = [0, 2, 1, 3];

export const swapUv = defineFilter({
  name: "SwapUV",
  summary: "Exchanges the two chroma planes. A greyscale clip stays as it is.",
  params: { clip: videoClip() },
  create: ({ clip }) => {
    const { video } = clip;
    if (video.format.family === "gray") return clip;
    if (video.format.family === "rgb") throw new Fault(`clip must be YUV (got ${video.format.name})`);
    const planes = wholePlanes(video).map((window, i) => ({ ...window, plane: SWAPPED[i] ?? i }));
    return clip.withVideo(video.through(operation("view", () => ({ planes }))));
  },
});

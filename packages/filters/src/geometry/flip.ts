import { defineFilter, operation, type Video, videoClip } from "@framefarm/core";
import { wholePlanes } from "../planes/plane-windows.ts";

/** A view: nothing is copied. */
function upsideDown(video: Video): Video {
  const planes = wholePlanes(video).map((window) => ({ ...window, top: window.height - 1, rowStep: -1 }));
  return video.through(operation("view", () => ({ planes })));
}

export const flipVertical = defineFilter({
  name: "FlipVertical",
  summary: "Exchanges top and bottom.",
  params: { clip: videoClip() },
  create: ({ clip }) => clip.withVideo(upsideDown(clip.video)),
});

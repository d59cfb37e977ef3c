import { defineFilter, operation, type Video, videoClip } from "@framefarm/core";
import { wholePlanes } from "../planes/plane-windows.ts";

const MIRROR = operation("mirror", () => ({}));

/** A view: nothing is copied. */
export function upsideDown(video: Video): Video {
  const planes = wholePlanes(video).map((window) => ({ ...window, top: window.height - 1, rowStep: -1 }));
  return video.through(operation("view", () => ({ planes })));
}

export const flipVertical = defineFilter({
  name: "FlipVertical",
  summary: "Exchanges top and bottom.",
  params: { clip: videoClip() },
  create: ({ clip }) => clip.withVideo(upsideDown(clip.video)),
});

export const flipHorizontal = defineFilter({
  name: "FlipHorizontal",
  summary: "Exchanges left and right.",
  params: { clip: videoClip() },
  create: ({ clip }) => clip.withVideo(clip.video.through(MIRROR)),
});

export const turn180 = defineFilter({
  name: "Turn180",
  summary: "Rotates the picture by half a turn.",
  params: { clip: videoClip() },
  create: ({ clip }) => clip.withVideo(upsideDown(clip.video).through(MIRROR)),
});

import { defineFilter, videoClip } from "@framefarm/core";
import { Fault, int } from "@framefarm/script";
import { blendFrames, rowMix } from "./mix.ts";

export const peculiarBlend = defineFilter({
  name: "PeculiarBlend",
  summary: "Takes the rows above `cutoff` from the next frame, blending over the last 31 of them. YUY2 only.",
  params: { clip: videoClip(), cutoff: int() },
  create: ({ clip, cutoff }) => {
    const { video } = clip;
    if (video.format.name !== "YUY2") throw new Fault(`clip must be YUY2 (got ${video.format.name})`);
    // In AviSynth the bottom row is copied or kept, but never blended.
    const blend = rowMix(video, (y) => (y === video.height - 1 && cutoff - y < 32 ? 0 : (cutoff - y) / 32));
    return clip.withVideo(video.with({ frame: (n) => blendFrames(blend, video.frame(n), video.frame(n + 1)) }));
  },
});

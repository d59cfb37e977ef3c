import { defineFilter, videoClip } from "@framefarm/core";
import { Fault } from "@framefarm/script";
import { resample } from "../resize/resample.ts";
import { foldedAxis } from "../resize/weights.ts";

export const fixBrokenChromaUpsampling = defineFilter({
  name: "FixBrokenChromaUpsampling",
  summary: "Exchanges the middle two of every four chroma rows in YUY2, which some DV decoders put in the wrong field.",
  params: { clip: videoClip() },
  create: ({ clip }) => {
    const { format, width, height } = clip.video;
    if (format.name !== "YUY2") throw new Fault(`clip must be YUY2 (got ${format.name})`);
    // A row whose partner would lie past the end is folded back onto itself.
    const exchanged = () =>
      foldedAxis(height, height, 1, (weights, row) => {
        weights.fill(1);
        return row % 4 === 1 || row % 4 === 2 ? row ^ 3 : row;
      });
    return clip.withVideo(
      resample(clip.video, width, height, true, ({ chroma }) => (chroma ? { vertical: exchanged() } : {})),
    );
  },
});

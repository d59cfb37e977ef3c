import { checkChromaGrid, defineFilter, operation, videoClip } from "@framefarm/core";
import { Fault, int } from "@framefarm/script";
import { gapGray } from "./canvas.ts";
import { upsideDown } from "./flip.ts";

export const skewRows = defineFilter({
  name: "SkewRows",
  summary: "Breaks the pixels into rows that are `skew` longer, to mend a picture that was read at the wrong width.",
  params: { clip: videoClip(), skew: int() },
  create: ({ clip, skew }) => {
    const { video } = clip;
    const { format } = video;
    if (!format.packed && format.family !== "gray") {
      throw new Fault(`clip must be greyscale, YUY2, RGB24, RGB32, RGB48 or RGB64 (got ${format.name})`);
    }
    const width = video.width + skew;
    if (width < 1) throw new Fault(`skew must be at least ${1 - video.width} (got ${skew})`);
    checkChromaGrid("skew", skew, format, "x");
    const planes = format.planes.map((plane) => ({
      width: width >> plane.subsampleX,
      padding: gapGray(format, plane),
    }));
    const reflow = operation("reflow", () => ({ planes }));
    const size = { width, height: Math.ceil((video.width * video.height) / width) };
    // AviSynth stores packed RGB bottom row first.
    return clip.withVideo(
      format.family === "rgb" ? upsideDown(upsideDown(video).through(reflow, size)) : video.through(reflow, size),
    );
  },
});

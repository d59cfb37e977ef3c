import { defineFilter, operation, videoClip } from "@framefarm/core";
import { Fault, float, int } from "@framefarm/script";
import { STRAIGHT } from "./curves.ts";

/** AviSynth keeps the slope in sixteenths. */
const SLOPE_STEPS = 16;

export const fixLuminance = defineFilter({
  name: "FixLuminance",
  summary: "Darkens the YUY2 rows above row `intercept`, by one more level for every `slope` rows.",
  params: { clip: videoClip(), intercept: int(), slope: float({ min: 1 / SLOPE_STEPS }) },
  create: ({ clip, intercept, slope }) => {
    const { format, height } = clip.video;
    if (format.name !== "YUY2") throw new Fault(`clip must be YUY2 (got ${format.name})`);
    const steps = Math.trunc(slope * SLOPE_STEPS);
    const darken = operation("curve", () => {
      const rowOffsets = Float32Array.from(
        { length: height },
        (_, y) => -Math.floor((Math.max(0, intercept - y) * SLOPE_STEPS) / steps),
      );
      return { planes: [{ ...STRAIGHT, range: { low: 0, high: format.peak }, rowOffsets }, undefined, undefined] };
    });
    return clip.withVideo(clip.video.through(darken));
  },
});

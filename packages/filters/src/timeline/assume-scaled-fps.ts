import { Clip, clip, defineFilter } from "@framefarm/core";
import { bool, int, optional } from "@framefarm/script";
import { scaledRate } from "./scaled-rate.ts";

const term = optional(int({ min: 1, max: 2 ** 31 - 1 }), 1);

export const assumeScaledFps = defineFilter({
  name: "AssumeScaledFPS",
  summary:
    "Multiplies the frame rate, and with `sync_audio` the sample rate, by a fraction. A variable rate stays variable.",
  params: { clip: clip(), multiplier: term, divisor: term, sync_audio: optional(bool(), false) },
  create: ({ clip: { video, audio }, multiplier, divisor, sync_audio }) =>
    new Clip(
      video
        ?.with({
          fps: scaledRate(video.fps, multiplier, divisor),
          timing: video.timing && { startOf: (n) => (video.startOf(n) * divisor) / multiplier },
          timingLost: video.timingLost,
        })
        .continuedFrom(video),
      sync_audio ? audio?.with({ rate: Math.round((audio.rate * multiplier) / divisor) }) : audio,
    ),
});

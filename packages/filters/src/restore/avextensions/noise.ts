import { defineFilter, operation, Picture } from "@framefarm/core";
import { int, optional } from "@framefarm/script";
import { level, rgbClip } from "./rgb-params.ts";

export const vNoise = defineFilter({
  name: "VNoise",
  summary: "Mixes each RGB pixel with a random grey. A negative `seed` is replaced by the time at which the job began.",
  params: {
    clip: rgbClip,
    strength_min: optional(level, 0),
    strength_max: optional(level, 40),
    shade_min: optional(level, 0),
    shade_max: optional(level, 255),
    seed: optional(int(), 0),
  },
  create: ({ clip, strength_min, strength_max, shade_min, shade_max, seed }, { host }) => {
    const { video } = clip;
    const noise = operation("greyNoise", () => ({
      seed: (seed < 0 ? host.startedAt.getTime() : seed) >>> 0,
      strength: { min: strength_min, max: Math.max(strength_min, strength_max) },
      shade: { min: shade_min, max: Math.max(shade_min, shade_max) },
    }));
    return clip.withVideo(
      video.with({
        frame: (n) => {
          const { picture, props } = video.frame(n);
          return { picture: new Picture(noise, [picture], n), props };
        },
      }),
    );
  },
});

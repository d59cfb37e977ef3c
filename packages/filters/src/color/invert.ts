import { defineFilter, operation, videoClip } from "@framefarm/core";
import { Fault, optional, string } from "@framefarm/script";

export const invert = defineFilter({
  name: "Invert",
  summary: "Inverts the channels whose letters are given; letters that the format lacks select nothing.",
  params: { clip: videoClip(), channels: optional(string(), "RGBYUVA") },
  create: ({ clip, channels }) => {
    if (/[^RGBYUVA]/i.test(channels)) throw new Fault(`channels may hold R, G, B, Y, U, V and A (got "${channels}")`);
    const { sampleBytes, peak, bits, planes } = clip.video.format;
    const maps = planes.map(({ name, chroma }) => {
      // Float chroma is centred on 0.
      const after = chroma && bits === 32 ? 0 : peak;
      return channels.toUpperCase().includes(name) ? { before: 0, scale: -1, after } : undefined;
    });
    return clip.withVideo(clip.video.through(operation("affine", () => ({ sampleBytes, peak, planes: maps }))));
  },
});

import { defineFilter, type Filter, videoClip } from "@framefarm/core";
import { defineFunction, inert, int } from "@framefarm/script";

export const mArchitecture: Filter = defineFunction({
  name: "MArchitecture",
  summary: 'Always "x64", the plugin\'s word for a 64-bit build.',
  params: {},
  run: () => "x64",
});

const frameCount = inert(int(), "the engine keeps the frames that will be used again");

export const vCache = defineFilter({
  name: "VCache",
  summary: "Returns the clip as it is.",
  params: {
    clip: videoClip(),
    cache_size: frameCount,
    before: frameCount,
    after: frameCount,
    before_hit: frameCount,
    after_hit: frameCount,
  },
  create: ({ clip }) => clip,
});

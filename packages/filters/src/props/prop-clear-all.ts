import { clip, defineFilter, NO_PROPS } from "@framefarm/core";

export const propClearAll = defineFilter({
  name: "propClearAll",
  summary: "Removes all frame properties.",
  params: { clip: clip() },
  create: ({ clip }) => clip.withVideo(clip.video?.mapProps(() => NO_PROPS)),
});

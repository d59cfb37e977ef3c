import { defineFilter, videoClip } from "@framefarm/core";
import { bool, optional } from "@framefarm/script";
import { nnedi3Video } from "./interpolate.ts";
import * as shared from "./nnedi3-params.ts";

export const nnedi3 = defineFilter({
  name: "nnedi3",
  summary: "Keeps one field, or with `dh` all rows, and has a neural network interpolate the rows between.",
  params: {
    clip: videoClip(),
    field: shared.field,
    dh: optional(bool(), false),
    Y: shared.planeSwitch,
    U: shared.planeSwitch,
    V: shared.planeSwitch,
    ...shared.predictorParams(6, 1),
    pscrn: shared.pscrn,
    ...shared.tuningParams,
    ...shared.affinityParams,
    A: shared.planeSwitch,
    sleep: shared.threadSwitch,
    prefetch: shared.threadCount,
    range: shared.range,
    ThreadLevel: shared.threadCount,
  },
  create: ({ clip, ...args }, call) =>
    clip.withVideo(nnedi3Video(clip.video, { ...args, planes: shared.switchedPlanes(clip.video.format, args) }, call)),
});

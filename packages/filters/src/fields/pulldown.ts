import { defineFilter, videoClip } from "@framefarm/core";
import { int } from "@framefarm/script";
import { select } from "../timeline/select-every.ts";
import { asFrames } from "./assume-parity.ts";

const CYCLE = 5;

export const pulldown = defineFilter({
  name: "Pulldown",
  summary: "Keeps frames `a` and `b` of every five. After DoubleWeave, that undoes 3:2 pulldown.",
  params: { clip: videoClip(), a: int(), b: int() },
  create: ({ clip, a, b }) => {
    const { video } = select(clip, CYCLE, [a % CYCLE, b % CYCLE]);
    return clip.withVideo(video && asFrames(video));
  },
});

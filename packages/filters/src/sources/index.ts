import type { FilterFamilies } from "@framefarm/core";
import { d2vSource, mpeg2Source } from "./d2v/d2v-source.ts";
import { ffAudioSource, ffmpegSource2, ffVideoSource } from "./ffms.ts";

export const SOURCES: FilterFamilies = {
  Sources: [ffVideoSource, ffAudioSource, ffmpegSource2],
  "DGIndex projects": [d2vSource, mpeg2Source],
};

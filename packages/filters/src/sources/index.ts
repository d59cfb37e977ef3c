import type { FilterFamilies } from "@framefarm/core";
import { ffAudioSource, ffmpegSource2, ffVideoSource } from "./ffms.ts";

export const SOURCES: FilterFamilies = {
  Sources: [ffVideoSource, ffAudioSource, ffmpegSource2],
};

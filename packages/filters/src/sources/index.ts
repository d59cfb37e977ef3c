import type { FilterFamilies } from "@framefarm/core";
import { aviSource, segmentedAviSource, wavSource } from "./avi-source.ts";
import { d2vSource, mpeg2Source } from "./d2v/d2v-source.ts";
import { directShowSource, segmentedDirectShowSource } from "./direct-show-source.ts";
import { ffAudioSource, ffImageSource, ffIndex, ffmpegSource2, ffVideoSource } from "./ffms.ts";
import { ffInfo, ffmsFunctions } from "./ffms-info.ts";
import { lsmashAudioSource, lsmashVideoSource, lwLibavAudioSource, lwLibavVideoSource } from "./lsmash.ts";
import { ffPP } from "./postprocess.ts";
import { swScale } from "./swscale.ts";

export const SOURCES: FilterFamilies = {
  Sources: [
    ...ffVideoSource,
    ...ffAudioSource,
    ...ffmpegSource2,
    ffImageSource,
    ...lsmashVideoSource,
    lsmashAudioSource,
    ...lwLibavVideoSource,
    ...lwLibavAudioSource,
    aviSource,
    segmentedAviSource,
    wavSource,
    directShowSource,
    segmentedDirectShowSource,
  ],
  "DGIndex projects": [d2vSource, mpeg2Source],
  "FFMS2's other functions": [...ffIndex, ffInfo, ffPP, swScale, ...ffmsFunctions],
};

import type { FilterFamilies } from "@framefarm/core";
import { channelFilters } from "./channels.ts";
import { amplify, amplifyDb, mixAudio } from "./gain.ts";
import { normalize } from "./normalize.ts";
import { resampleAudio, ssrc } from "./resample.ts";
import { sampleTypeFilters } from "./sample-types.ts";
import { superEq } from "./super-eq.ts";
import { timeStretch } from "./time-stretch.ts";
import { timingFilters } from "./timing.ts";
import { tone } from "./tone.ts";

export const SOUND: FilterFamilies = {
  Sound: [
    ...sampleTypeFilters,
    amplify,
    amplifyDb,
    normalize,
    mixAudio,
    ...channelFilters,
    ...timingFilters,
    resampleAudio,
    ssrc,
    ...timeStretch,
    ...superEq,
    tone,
  ],
};

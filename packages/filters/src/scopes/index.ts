import type { FilterFamilies } from "@framefarm/core";
import { histogram } from "./histogram.ts";
import { waveform } from "./waveform.ts";

export const SCOPES: FilterFamilies = {
  Scopes: [histogram, waveform],
};

import type { FilterFamilies } from "@framefarm/core";
import { reducers } from "./reduce-by-2.ts";
import { resampleHq } from "./resample-hq.ts";
import { resizers } from "./resizers.ts";

export const RESIZE: FilterFamilies = {
  Resizing: [...resizers, ...reducers, resampleHq],
};

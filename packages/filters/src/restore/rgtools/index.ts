import type { FilterFamilies } from "@framefarm/core";
import { removeGrain, repair, verticalCleaner } from "./spatial.ts";
import { backwardClense, clense, forwardClense, temporalRepair } from "./temporal.ts";

export const RGTOOLS: FilterFamilies = {
  RgTools: [removeGrain, repair, clense, forwardClense, backwardClense, verticalCleaner, temporalRepair],
};

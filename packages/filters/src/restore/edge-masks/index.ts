import type { FilterFamilies } from "@framefarm/core";
import { cannyFilters } from "./tcanny-mod.ts";
import { temMod } from "./tem-mod.ts";

export const EDGE_MASKS: FilterFamilies = { "Edge masks": [temMod, ...cannyFilters] };

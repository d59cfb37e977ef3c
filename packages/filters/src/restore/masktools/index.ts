import type { FilterFamilies } from "@framefarm/core";
import { blurFilters } from "./blurs.ts";
import { lutFilters } from "./luts.ts";
import { maskMakers } from "./mask-makers.ts";
import { merge } from "./merge.ts";
import { morphologyFilters } from "./morphology.ts";
import { notationFunctions } from "./notation.ts";
import { sampleFilters } from "./sample-rules.ts";
import { shapeFunctions } from "./shapes.ts";
import { statisticLuts } from "./statistic-luts.ts";

export const MASKTOOLS: FilterFamilies = {
  MaskTools: [
    ...maskMakers,
    ...morphologyFilters,
    merge,
    ...sampleFilters,
    ...lutFilters,
    ...statisticLuts,
    ...blurFilters,
    ...shapeFunctions,
    ...notationFunctions,
  ],
};

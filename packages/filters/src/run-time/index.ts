import type { FilterFamilies } from "@framefarm/core";
import { animate, applyRange } from "./animate.ts";
import { conditionalFilter, conditionalSelect } from "./conditional.ts";
import { planeFunctions } from "./plane-functions.ts";
import { frameEvaluate, scriptClip } from "./script-clip.ts";
import { conditionalReader, useVar } from "./variables.ts";
import { writeFile } from "./write-file.ts";

export const RUN_TIME: FilterFamilies = {
  "Run-time filters": [
    ...scriptClip,
    ...frameEvaluate,
    ...conditionalFilter,
    ...conditionalSelect,
    conditionalReader,
    useVar,
    ...animate,
    applyRange,
    ...writeFile,
  ],
  "Run-time functions": planeFunctions,
};

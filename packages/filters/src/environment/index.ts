import type { FilterFamilies } from "@framefarm/core";
import { debuggingFunctions } from "./debugging.ts";
import { pluginFunctions } from "./plugins.ts";
import { tuningFunctions } from "./tuning.ts";

export const ENVIRONMENT: FilterFamilies = {
  "Plugins and tuning": [...pluginFunctions, ...tuningFunctions, ...debuggingFunctions],
};

import type { FilterFamilies } from "@framefarm/core";
import { pluginFunctions } from "./plugins.ts";
import { tuningFunctions } from "./tuning.ts";

export const ENVIRONMENT: FilterFamilies = {
  "Plugins and tuning": [...pluginFunctions, ...tuningFunctions],
};

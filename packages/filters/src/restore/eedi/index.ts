import type { FilterFamilies } from "@framefarm/core";
import { eedi2 } from "./eedi2.ts";
import { eedi3 } from "./eedi3.ts";
import { eedi3Rpow2 } from "./eedi3-rpow2.ts";

export const EEDI: FilterFamilies = {
  "Edge-directed interpolation": [eedi2, eedi3, eedi3Rpow2],
};

import type { FilterFamilies } from "@framefarm/core";
import { expr } from "./expr.ts";

export const EXPR: FilterFamilies = {
  Expressions: [expr],
};

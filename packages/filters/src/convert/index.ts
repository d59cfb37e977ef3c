import type { FilterFamilies } from "@framefarm/core";
import { convertBits } from "./convert-bits.ts";

export const CONVERT: FilterFamilies = {
  Conversion: convertBits,
};

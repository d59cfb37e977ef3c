import type { FilterFamilies } from "@framefarm/core";
import { convertBits } from "./convert-bits.ts";
import { convertTo } from "./convert-to.ts";
import { byteSplitters } from "./split-bytes.ts";

export const CONVERT: FilterFamilies = {
  Conversion: [...convertTo, ...convertBits, ...byteSplitters],
};

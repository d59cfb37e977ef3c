import type { FilterFamilies } from "@framefarm/core";
import { swapUv } from "./swap-uv.ts";

export const PLANES: FilterFamilies = {
  Planes: [swapUv],
};

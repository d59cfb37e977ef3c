import type { FilterFamilies } from "@framefarm/core";
import { addAlphaPlane, removeAlphaPlane, resetMask } from "./alpha-plane.ts";
import { combinePlanes } from "./combine-planes.ts";
import { extractPlanes } from "./extract.ts";
import { colorKeyMask, mask } from "./mask.ts";
import { mergeArgb, mergeRgb } from "./merge-rgb.ts";
import { showPlanes } from "./show-plane.ts";
import { swapUv } from "./swap-uv.ts";
import { yToUv } from "./y-to-uv.ts";

export const PLANES: FilterFamilies = {
  Planes: [swapUv, ...extractPlanes, ...showPlanes, yToUv, combinePlanes, mergeRgb, mergeArgb],
  Alpha: [addAlphaPlane, removeAlphaPlane, resetMask, mask, colorKeyMask],
};

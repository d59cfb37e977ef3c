import type { FilterFamilies } from "@framefarm/core";
import { crop } from "./crop.ts";
import { flipHorizontal, flipVertical, turn180 } from "./flip.ts";

export const GEOMETRY: FilterFamilies = {
  Geometry: [crop, flipVertical, flipHorizontal, turn180],
};

import type { FilterFamilies } from "@framefarm/core";
import { invert } from "./invert.ts";
import { tweak } from "./tweak.ts";

export const COLOR: FilterFamilies = {
  Colour: [invert, tweak],
};

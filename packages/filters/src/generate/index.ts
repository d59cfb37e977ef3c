import type { FilterFamilies } from "@framefarm/core";
import { blankClip } from "./blank-clip.ts";
import { colorBars } from "./color-bars.ts";

export const GENERATE: FilterFamilies = {
  Generators: [blankClip, colorBars],
};

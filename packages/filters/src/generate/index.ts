import type { FilterFamilies } from "@framefarm/core";
import { blankClip } from "./blank-clip.ts";
import { colorBars } from "./color-bars.ts";
import { colorBarsHd } from "./color-bars-hd.ts";

export const GENERATE: FilterFamilies = {
  Generators: [blankClip, colorBars, colorBarsHd],
};

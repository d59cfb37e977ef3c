import type { FilterFamilies } from "@framefarm/core";
import { colorYuv } from "./color-yuv.ts";
import { fixLuminance } from "./fix-luminance.ts";
import { greyscale } from "./greyscale.ts";
import { invert } from "./invert.ts";
import { levels } from "./levels.ts";
import { limiter } from "./limiter.ts";
import { maskHS } from "./mask-hs.ts";
import { rgbAdjust } from "./rgb-adjust.ts";
import { tweak } from "./tweak.ts";

export const COLOR: FilterFamilies = {
  Colour: [colorYuv, fixLuminance, ...greyscale, invert, levels, limiter, maskHS, rgbAdjust, tweak],
};

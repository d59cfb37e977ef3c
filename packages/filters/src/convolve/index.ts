import type { FilterFamilies } from "@framefarm/core";
import { blur, sharpen } from "./blur.ts";

export const CONVOLVE: FilterFamilies = {
  Convolution: [blur, sharpen],
};

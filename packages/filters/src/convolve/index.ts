import type { FilterFamilies } from "@framefarm/core";
import { blur, sharpen } from "./blur.ts";
import { generalConvolution } from "./general-convolution.ts";
import { spatialSoften, temporalSoften } from "./soften.ts";

export const CONVOLVE: FilterFamilies = {
  Convolution: [blur, sharpen, generalConvolution, spatialSoften, temporalSoften],
};

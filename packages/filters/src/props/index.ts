import type { FilterFamilies } from "@framefarm/core";
import { audioProperties } from "./audio-properties.ts";
import { channelMaskSetters } from "./channel-mask.ts";
import { clipProperties } from "./clip-properties.ts";
import { continuedFractions } from "./continued-fraction.ts";
import { buildPixelType, colorSpaceNameToPixelType } from "./pixel-type.ts";
import { propGetters } from "./prop-get.ts";
import { propSetters } from "./prop-set.ts";

export const PROPS: FilterFamilies = {
  "Frame properties": [...propSetters, ...propGetters],
  "Clip properties": [
    ...clipProperties,
    ...audioProperties,
    ...channelMaskSetters,
    buildPixelType,
    colorSpaceNameToPixelType,
    ...continuedFractions,
  ],
};

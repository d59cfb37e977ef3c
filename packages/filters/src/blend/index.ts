import type { FilterFamilies } from "@framefarm/core";
import { convertFps } from "./convert-fps.ts";
import { dissolve } from "./dissolve.ts";
import { fades } from "./fade.ts";
import { layer } from "./layer.ts";
import { merge, mergeChroma, mergeLuma } from "./merge.ts";
import { multiOverlay } from "./multi-overlay.ts";
import { overlay } from "./overlay.ts";
import { peculiarBlend } from "./peculiar-blend.ts";
import { subtract } from "./subtract.ts";

export const BLEND: FilterFamilies = {
  Blending: [merge, mergeLuma, mergeChroma, subtract, overlay, layer, multiOverlay, peculiarBlend],
  Transitions: [dissolve, ...fades, ...convertFps],
};

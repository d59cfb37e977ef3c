import type { FilterFamilies } from "@framefarm/core";
import { addBorders, letterbox } from "./borders.ts";
import { crop, cropBottom } from "./crop.ts";
import { flipHorizontal, flipVertical, turn180 } from "./flip.ts";
import { lineFilters } from "./lines.ts";
import { skewRows } from "./skew-rows.ts";
import { showFiveVersions, stackHorizontal, stackVertical } from "./stack.ts";
import { turnLeft, turnRight } from "./turn.ts";

export const GEOMETRY: FilterFamilies = {
  Geometry: [
    crop,
    cropBottom,
    addBorders,
    letterbox,
    flipVertical,
    flipHorizontal,
    turnLeft,
    turnRight,
    turn180,
    stackHorizontal,
    stackVertical,
    showFiveVersions,
    ...lineFilters,
    skewRows,
  ],
};

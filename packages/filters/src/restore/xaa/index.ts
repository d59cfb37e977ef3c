import type { FilterFamilies } from "@framefarm/core";
import { ediRpow2 } from "./edi-rpow2.ts";
import { resizeX } from "./resize-x.ts";
import { xaa } from "./xaa.ts";

export const XAA: FilterFamilies = { Antialiasing: [xaa, ediRpow2, resizeX] };

import type { FilterFamilies } from "@framefarm/core";
import { nnedi3 } from "./nnedi3.ts";
import { nnedi3cl } from "./nnedi3cl.ts";
import { nnedi3ocl, nnedi3x } from "./nnedi3ocl.ts";
import { nnedi3Rpow2, nnedi3xRpow2 } from "./rpow2.ts";

export const NNEDI3: FilterFamilies = { NNEDI3: [nnedi3, nnedi3Rpow2, nnedi3ocl, nnedi3x, nnedi3xRpow2, nnedi3cl] };

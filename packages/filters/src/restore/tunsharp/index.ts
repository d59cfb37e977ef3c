import type { FilterFamilies } from "@framefarm/core";
import { tUnsharp } from "./tunsharp.ts";

export const TUNSHARP: FilterFamilies = { TUnsharp: [tUnsharp] };

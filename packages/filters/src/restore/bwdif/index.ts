import type { FilterFamilies } from "@framefarm/core";
import { bwdif } from "./bwdif.ts";

export const BWDIF: FilterFamilies = { BWDIF: [bwdif] };

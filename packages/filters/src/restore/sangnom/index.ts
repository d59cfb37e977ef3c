import type { FilterFamilies } from "@framefarm/core";
import { sangNom, sangNom2 } from "./sangnom.ts";

export const SANGNOM: FilterFamilies = { SangNom: [sangNom2, sangNom] };

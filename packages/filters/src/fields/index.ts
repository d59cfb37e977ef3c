import type { FilterFamilies } from "@framefarm/core";
import { assumeBff, assumeTff } from "./assume-parity.ts";
import { separateFields } from "./separate-fields.ts";

export const FIELDS: FilterFamilies = {
  Fields: [assumeTff, assumeBff, separateFields],
};

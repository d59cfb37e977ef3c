import type { FilterFamilies } from "@framefarm/core";
import { assumeBff, assumeFieldBased, assumeFrameBased, assumeTff, complementParity } from "./assume-parity.ts";
import { bob } from "./bob.ts";
import { fixBrokenChromaUpsampling } from "./fix-broken-chroma-upsampling.ts";
import { pulldown } from "./pulldown.ts";
import { separateFields } from "./separate-fields.ts";
import { doubleWeave, swapFields, weave } from "./weave.ts";

export const FIELDS: FilterFamilies = {
  Fields: [
    assumeTff,
    assumeBff,
    complementParity,
    assumeFieldBased,
    assumeFrameBased,
    separateFields,
    weave,
    doubleWeave,
    swapFields,
    pulldown,
    bob,
    fixBrokenChromaUpsampling,
  ],
};

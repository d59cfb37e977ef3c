import type { FilterFamilies } from "@framefarm/core";
import { coronaSequence, rawSequence } from "./image-sequence.ts";
import { imageSource, imageSourceAnim } from "./image-source.ts";
import { imageWriter } from "./image-writer.ts";

export const IMAGES: FilterFamilies = {
  "Still images": [imageSource, imageSourceAnim, imageWriter, coronaSequence, rawSequence],
};

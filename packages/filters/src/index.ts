import type { Filter, FilterFamilies } from "@framefarm/core";
import { BLEND } from "./blend/index.ts";
import { COLOR } from "./color/index.ts";
import { CONVERT } from "./convert/index.ts";
import { CONVOLVE } from "./convolve/index.ts";
import { ENVIRONMENT } from "./environment/index.ts";
import { EXPR } from "./expr/index.ts";
import { FIELDS } from "./fields/index.ts";
import { GENERATE } from "./generate/index.ts";
import { GEOMETRY } from "./geometry/index.ts";
import { IMAGES } from "./images/index.ts";
import { PLANES } from "./planes/index.ts";
import { PROPS } from "./props/index.ts";
import { RESIZE } from "./resize/index.ts";
import { AV_EXTENSIONS } from "./restore/avextensions/index.ts";
import { BWDIF } from "./restore/bwdif/index.ts";
import { EDGE_MASKS } from "./restore/edge-masks/index.ts";
import { EEDI } from "./restore/eedi/index.ts";
import { MASKTOOLS } from "./restore/masktools/index.ts";
import { NNEDI3 } from "./restore/nnedi3/index.ts";
import { RGTOOLS } from "./restore/rgtools/index.ts";
import { SANGNOM } from "./restore/sangnom/index.ts";
import { TUNSHARP } from "./restore/tunsharp/index.ts";
import { XAA } from "./restore/xaa/index.ts";
import { RUN_TIME } from "./run-time/index.ts";
import { SCOPES } from "./scopes/index.ts";
import { SOUND } from "./sound/index.ts";
import { SOURCES } from "./sources/index.ts";
import { TEXT } from "./text/index.ts";
import { TIMELINE } from "./timeline/index.ts";

export { librariesIn } from "./environment/plugins.ts";
export { NNEDI3_WEIGHTS } from "./restore/nnedi3/weights-file.ts";
export { type StillOptions, stillOf } from "./still.ts";

export const FILTER_FAMILIES: FilterFamilies = {
  ...SOURCES,
  ...IMAGES,
  ...GENERATE,
  ...TIMELINE,
  ...FIELDS,
  ...GEOMETRY,
  ...PLANES,
  ...RESIZE,
  ...COLOR,
  ...CONVOLVE,
  ...RGTOOLS,
  ...TUNSHARP,
  ...NNEDI3,
  ...BWDIF,
  ...SANGNOM,
  ...EEDI,
  ...EDGE_MASKS,
  ...XAA,
  ...EXPR,
  ...MASKTOOLS,
  ...BLEND,
  ...CONVERT,
  ...SOUND,
  ...TEXT,
  ...SCOPES,
  ...AV_EXTENSIONS,
  ...RUN_TIME,
  ...ENVIRONMENT,
  ...PROPS,
};

export const FILTERS: readonly Filter[] = Object.values(FILTER_FAMILIES).flat();

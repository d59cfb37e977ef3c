import type { Builtin } from "../builtin.ts";
import type { Value } from "../values.ts";
import { arrayFunctions } from "./arrays.ts";
import { bitFunctions } from "./bits.ts";
import { COLOR_CONSTANTS } from "./colors.ts";
import { LANGUAGE_CONSTANTS } from "./constants.ts";
import { controlFunctions } from "./control.ts";
import { conversionFunctions } from "./conversion.ts";
import { environmentFunctions } from "./environment.ts";
import { mathFunctions } from "./math.ts";
import { spline } from "./spline.ts";
import { stringFunctions } from "./strings.ts";
import { typeFunctions } from "./types.ts";
import { versionFunctions } from "./version.ts";

/** By the headings of the reference. */
export const FUNCTION_FAMILIES: Readonly<Record<string, readonly Builtin[]>> = {
  Control: controlFunctions,
  Environment: environmentFunctions,
  Numbers: [...mathFunctions, spline],
  Bits: bitFunctions,
  Strings: stringFunctions,
  Conversion: conversionFunctions,
  Types: typeFunctions,
  Arrays: arrayFunctions,
  Version: versionFunctions,
};

/** The functions that need no clip. */
export const PLAIN_FUNCTIONS: readonly Builtin[] = Object.values(FUNCTION_FAMILIES).flat();

/** The globals that every script starts with. */
export const CONSTANTS: readonly (readonly [string, Value])[] = [...LANGUAGE_CONSTANTS, ...COLOR_CONSTANTS];

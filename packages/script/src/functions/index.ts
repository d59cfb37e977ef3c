import type { Builtin } from "../builtin.ts";
import type { Value } from "../values.ts";
import { LANGUAGE_CONSTANTS } from "./constants.ts";
import { controlFunctions } from "./control.ts";
import { environmentFunctions } from "./environment.ts";
import { mathFunctions } from "./math.ts";

/** The functions that need no clip. */
export const PLAIN_FUNCTIONS: readonly Builtin[] = [...controlFunctions, ...environmentFunctions, ...mathFunctions];

/** The globals that every script starts with. */
export const CONSTANTS: readonly (readonly [string, Value])[] = [...LANGUAGE_CONSTANTS];

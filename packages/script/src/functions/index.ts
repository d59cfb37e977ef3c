import type { Builtin } from "../builtin.ts";
import type { Value } from "../values.ts";
import { controlFunctions } from "./control.ts";
import { mathFunctions } from "./math.ts";

/** The functions that need no clip. */
export const PLAIN_FUNCTIONS: readonly Builtin[] = [...controlFunctions, ...mathFunctions];

/** The globals that every script starts with. */
export const CONSTANTS: readonly (readonly [string, Value])[] = [
  ["true", true],
  ["false", false],
  ["yes", true],
  ["no", false],
];

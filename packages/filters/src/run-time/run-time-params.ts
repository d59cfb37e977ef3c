import { bool, type FunctionValue, func, optional, type Param, string } from "@framefarm/script";

/** Run-time filters take their script as text or as a function: each has one overload for either. */
export const SCRIPT_FORMS: readonly Param<string | FunctionValue>[] = [string(), func()];

export const show = optional(bool(), false);
export const local = optional(bool());

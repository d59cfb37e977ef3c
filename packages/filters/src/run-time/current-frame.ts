import type { FilterCall } from "@framefarm/core";

/** The frame that run-time functions look at, if there is one. A script may also set the variable itself. */
export function currentFrame({ scope }: FilterCall): number | undefined {
  const n = scope.get("current_frame");
  return typeof n === "bigint" ? Number(n) : undefined;
}

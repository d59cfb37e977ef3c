import type { Value } from "@framefarm/script";

/** A script variable in JSON. A whole number is an int; the objects are for whole floats and for 64-bit integers. */
export type VariableJson = boolean | string | number | { readonly float: number } | { readonly int: string };

export function variableValue(json: VariableJson): Value {
  if (typeof json === "object") return "float" in json ? json.float : BigInt.asIntN(64, BigInt(json.int));
  return typeof json === "number" && Number.isSafeInteger(json) ? BigInt(json) : json;
}

import { Clip, type PropValue } from "@framefarm/core";
import { Fault, isNumeric, type Param, refine, string, toNumber, typeName, type Value } from "@framefarm/script";

export type PropType = "int" | "float" | "string" | "clip";

/** `type` converts an int where a float is wanted. */
export function toPropValue(value: Value, type?: PropType): PropValue {
  const converted = isNumeric(value) && (type === "float" || typeof value !== "bigint") ? toNumber(value) : value;
  if (
    typeof converted === "bigint" ||
    typeof converted === "number" ||
    typeof converted === "string" ||
    converted instanceof Clip
  ) {
    if (type === undefined || typeName(converted) === type) return converted;
  }
  throw new Fault(`the value must be of type ${type ?? "int, float, string or clip"} (got ${typeName(value)})`);
}

export function propName(): Param<string> {
  return refine(string(), (name) => {
    if (/^[A-Za-z_]\w*$/.test(name)) return name;
    throw new Fault(`must be letters, digits and _, and not start with a digit (got "${name}")`);
  });
}

/** Whether a name is one of `patterns`, in which * stands for any text. */
export function nameMatcher(patterns: readonly string[]): (name: string) => boolean {
  const matches = (name: string, pattern: string): boolean => {
    const [head = "", ...pieces] = pattern.split("*");
    const tail = pieces.pop();
    if (tail === undefined || !name.startsWith(head)) return name === pattern;
    let at = head.length;
    for (const piece of pieces) {
      at = name.indexOf(piece, at);
      if (at < 0) return false;
      at += piece.length;
    }
    return name.endsWith(tail) && name.length - tail.length >= at;
  };
  return (name) => patterns.some((pattern) => matches(name, pattern));
}

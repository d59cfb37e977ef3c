import { type Builtin, defineFunction } from "../builtin.ts";
import { any } from "../params.ts";
import { ClipValue, FunctionValue, isArray, isNumeric, Single, typeName, type Value } from "../values.ts";

/** Integers do not remember their width, so one is long when it needs to be. */
const isLong = (value: Value): boolean => typeof value === "bigint" && value !== BigInt.asIntN(32, value);

function exactTypeName(value: Value): string {
  if (value === undefined) return "undefined value";
  if (typeof value === "number") return "double";
  return isLong(value) ? "long" : typeName(value);
}

function ofValue(name: string, summary: string, compute: (value: Value) => Value): Builtin {
  return defineFunction({ name, summary, params: { value: any() }, run: ({ value }) => compute(value) });
}

export const typeFunctions: readonly Builtin[] = [
  ofValue("IsBool", "Whether the value is true or false.", (value) => typeof value === "boolean"),
  ofValue("IsInt", "Whether the value is an integer.", (value) => typeof value === "bigint"),
  ofValue("IsLongStrict", "Whether the value is an integer that does not fit in 32 bits.", isLong),
  ofValue("IsFloat", "Whether the value is a number; integers count.", isNumeric),
  ofValue("IsFloatFStrict", "Whether the value is a 32-bit float.", (value) => value instanceof Single),
  ofValue("IsString", "Whether the value is a string.", (value) => typeof value === "string"),
  ofValue("IsClip", "Whether the value is a clip.", (value) => value instanceof ClipValue),
  ofValue("IsArray", "Whether the value is an array.", isArray),
  ofValue("IsFunction", "Whether the value is a function.", (value) => value instanceof FunctionValue),
  ofValue(
    "TypeName",
    '"bool", "int", "long", "float", "double", "string", "clip", "array", "function" or "undefined value".',
    exactTypeName,
  ),
];

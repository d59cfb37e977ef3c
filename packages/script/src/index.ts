export {
  type Builtin,
  type Call,
  type Declaration,
  defineFunction,
  type Environment,
  Evaluation,
  Forwarding,
  type Host,
} from "./builtin.ts";
export { Fault, isStackOverflow, LimitFault, place, ScriptError, VerbatimFault } from "./errors.ts";
export type { ScriptFile, ScriptFiles } from "./files.ts";
export { textOf } from "./functions/conversion.ts";
export { FUNCTION_FAMILIES, PLAIN_FUNCTIONS } from "./functions/index.ts";
export { type BuiltinCall, Interpreter, type InterpreterOptions } from "./interpreter.ts";
export { LIMITS } from "./limits.ts";
export { compare } from "./operators.ts";
export * from "./params.ts";
export { parse } from "./parser.ts";
export type { PossibleWrites } from "./possible-writes.ts";
export { type RequiredFile, requiredFiles } from "./required-files.ts";
export type { Scope, Variables, VariableWatcher } from "./scope.ts";
export { describeSignature } from "./signature.ts";
export { type Location, locate, type Position, type Source } from "./source.ts";
export { suggestion } from "./suggestion.ts";
export { type Lack, type Lacks, type NameOptions, unknownNames } from "./unknown-names.ts";
export * from "./values.ts";

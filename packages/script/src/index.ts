export { compare } from "./operators.ts";
export type { PossibleWrites } from "./possible-writes.ts";
export type { Scope, Variables, VariableWatcher } from "./scope.ts";

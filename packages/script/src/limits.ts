/** Bounds that turn a runaway script into an error. docs/language.md lists them. */
export const LIMITS = {
  /** Characters in one file or evaluated string. */
  scriptLength: 4 * 2 ** 20,
  /** Brackets, blocks and operators inside one another. */
  nesting: 250,
  /** Calls of script functions, Eval and Import inside one another. */
  callDepth: 20_000,
  stringLength: 16 * 2 ** 20,
  /** Elements of an array, counting those of the arrays in it. */
  arraySize: 2 ** 20,
  memoryBytes: 2 ** 30,
  /** Time in script code for one evaluation; opening and indexing media does not count. */
  evaluationSeconds: 30,
} as const;

import type { Builtin, Host } from "./builtin.ts";
import { slotNamed } from "./signature.ts";
import type { Position } from "./source.ts";
import type { Argument, Expression, Script } from "./syntax.ts";

export interface RequiredFile {
  readonly written: string;
  readonly at: Position;
}

/**
 * The files that a script is certain to open, found without running it: literal names given to built-in functions
 * in top-level code that no condition guards.
 */
export function requiredFiles<H extends Host>(script: Script, builtins: readonly Builtin<H>[]): RequiredFile[] {
  const redefined = new Set(script.functions.map(({ name }) => name?.toLowerCase()));
  const readers = new Map<string, Builtin<H>>();
  for (const builtin of builtins.filter(({ slots }) => slots[0]?.file)) {
    for (const name of [builtin.name, ...builtin.aliases]) readers.set(name.toLowerCase(), builtin);
  }

  const required: RequiredFile[] = [];
  for (const statement of script.body) {
    // Any other statement may return early.
    if (statement.kind !== "expression" && statement.kind !== "assign" && statement.kind !== "return") break;
    for (const { name, args } of certainCalls(statement.value)) {
      const key = name.toLowerCase();
      if (key === "setworkingdir") return required;
      const slots = redefined.has(key) ? undefined : readers.get(key)?.slots;
      const file = slots && args.find(({ name }) => name === undefined || slotNamed(slots, name) === 0)?.value;
      if (file?.kind === "literal" && typeof file.value === "string") {
        required.push({ written: file.value, at: { source: script.source, offset: file.offset } });
      }
    }
    if (statement.kind === "return") break;
  }
  return required;
}

function* certainCalls(node: Expression): Generator<{ name: string; args: readonly Argument[] }> {
  for (const operand of certainOperands(node)) yield* certainCalls(operand);
  if (node.kind === "call") yield node;
}

function certainOperands(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case "call":
      return node.args.map(({ value }) => value);
    case "chain":
      return [node.first, ...node.suffixes.flatMap(({ args }) => args.map(({ value }) => value))];
    case "array":
      return node.items;
    case "sum":
    case "product":
      return [node.first, ...node.links.map(({ operand }) => operand)];
    default:
      return [];
  }
}

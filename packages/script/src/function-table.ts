import type { Builtin, Host } from "./builtin.ts";
import { VerbatimFault } from "./errors.ts";
import type { Scope } from "./scope.ts";
import { FunctionReference, ScriptFunction } from "./script-function.ts";
import { type Arguments, bindNamed, bindPositional, describeSignature, slotNamed } from "./signature.ts";
import { suggestion } from "./suggestion.ts";
import { type FunctionValue, typeName, type Value } from "./values.ts";

export type Callable<H extends Host> = Builtin<H> | ScriptFunction;

export interface Match<H extends Host> {
  readonly callable: Callable<H>;
  readonly bound: readonly Value[];
}

/** All functions by name, and the choice among overloads. */
export class FunctionTable<H extends Host> {
  /** In the order in which they are tried: script functions, newest first, then built-ins. */
  private readonly overloads = new Map<string, Callable<H>[]>();
  private readonly spellings = new Map<string, string>();
  private readonly onLookup: ((key: string) => void) | undefined;

  constructor(builtins: Iterable<Builtin<H>>, onLookup?: (key: string) => void) {
    for (const builtin of builtins) {
      for (const name of [builtin.name, ...builtin.aliases]) this.register(name, [...this.named(name), builtin]);
    }
    this.onLookup = onLookup;
  }

  define(defined: ScriptFunction): void {
    // One with the same parameters could never be chosen again; dropping it keeps a repeated Eval from piling them up.
    const shape = JSON.stringify(defined.slots);
    const kept = this.named(defined.name).filter((old) => {
      return !(old instanceof ScriptFunction) || JSON.stringify(old.slots) !== shape;
    });
    this.register(defined.name, [defined, ...kept]);
  }

  private register(name: string, overloads: Callable<H>[]): void {
    this.overloads.set(name.toLowerCase(), overloads);
    this.spellings.set(name.toLowerCase(), name);
  }

  named(name: string): readonly Callable<H>[] {
    const key = name.toLowerCase();
    const overloads = this.overloads.get(key);
    if (overloads) this.onLookup?.(key);
    return overloads ?? [];
  }

  names(): string[] {
    return [...this.spellings.values()];
  }

  /** What a call of `target` may mean. A variable that holds a function comes before functions of its name. */
  candidates(target: string | FunctionValue, scope: Scope): readonly Callable<H>[] {
    const held = typeof target === "string" ? scope.get(target.toLowerCase()) : target;
    if (held instanceof FunctionReference) return this.named(held.name);
    const byName = typeof target === "string" ? this.named(target) : [];
    return held instanceof ScriptFunction ? [held, ...byName] : byName;
  }

  /** The overload that takes `args` as they are or, failing that, with `last` before them. */
  match(candidates: readonly Callable<H>[], args: Arguments, last: Value): Match<H> | undefined {
    const able = candidates.filter(({ slots }) => args.named.every(([name]) => slotNamed(slots, name) >= 0));
    return (
      choose(able, args.positional, args) ??
      (last === undefined ? undefined : choose(able, [last, ...args.positional], args))
    );
  }

  /** Why `match` found nothing. Scripts search caught errors for AviSynth's phrases, so those are kept. */
  mismatch(name: string, candidates: readonly Callable<H>[], args: Arguments): VerbatimFault {
    if (candidates.length === 0) {
      return new VerbatimFault(`There is no function named '${name}'.${suggestion(name, this.names())}`);
    }
    const usage = candidates.map((candidate) => `\nUsage: ${describeSignature(candidate)}`).join("");
    const stray = args.named.find(([name]) => candidates.every(({ slots }) => slotNamed(slots, name) < 0))?.[0];
    const slots = candidates.flatMap((candidate) => candidate.slots);
    if (stray !== undefined) {
      const hint = slots.some((slot) => slot.name.toLowerCase() === stray.toLowerCase())
        ? " Give it by position."
        : suggestion(
            stray,
            slots.filter((slot) => slot.named).map((slot) => slot.name),
          );
      return new VerbatimFault(`${name} does not have a named argument "${stray}".${hint}${usage}`);
    }
    const given = [
      ...args.positional.map(typeName),
      ...args.named.map(([name, value]) => `${name}=${typeName(value)}`),
    ];
    return new VerbatimFault(`Invalid arguments to function '${name}': got (${given.join(", ")}).${usage}`);
  }
}

function choose<H extends Host>(
  candidates: readonly Callable<H>[],
  positional: readonly Value[],
  { named }: Arguments,
): Match<H> | undefined {
  for (const strict of candidates.length > 1 ? [true, false] : [false]) {
    for (const callable of candidates) {
      const bound = bindPositional(callable.slots, positional, strict);
      if (!bound) continue;
      bindNamed(callable, bound, named);
      return { callable, bound };
    }
  }
  return undefined;
}

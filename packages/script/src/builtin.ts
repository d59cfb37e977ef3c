import type { Clock } from "./clock.ts";
import type { Code } from "./compiler.ts";
import { Fault, VerbatimFault } from "./errors.ts";
import type { ScriptFiles } from "./files.ts";
import type { ArgumentsOf, Param, Params } from "./params.ts";
import type { PossibleWrites } from "./possible-writes.ts";
import type { Random } from "./random.ts";
import type { Scope } from "./scope.ts";
import type { Arguments, Signature } from "./signature.ts";
import type { Position, Source } from "./source.ts";
import type { FunctionValue, Value } from "./values.ts";

/** What the language needs from the program that embeds it. */
export interface Host {
  readonly files: ScriptFiles;
  /** What Time gives. It is fixed, so that all chunks of a job agree. */
  readonly startedAt: Date;
  readonly utcOffsetMinutes: number;
}

/** The file that is being run or imported, and where its relative paths start. */
export interface Setting {
  readonly script: Source;
  folder: string;
}

/** Where a call stands. */
export interface Origin {
  readonly at: Position;
  readonly setting: Setting;
}

/** The script that a built-in function was called from, for those that run more of it, then or later. */
export interface Environment {
  readonly topLevel: Scope;
  readonly random: Random;
  /** Compiles text and defines its named functions. */
  prepare(source: Source): Code;
  execute(code: Code, scope: Scope, origin: Origin): Value;
  /** If the function does not take the arguments as they are, it is given the scope's `last` before them. */
  invoke(target: string | FunctionValue, args: readonly Value[], scope: Scope, origin: Origin): Value;
  /** For one built-in function to use another, whatever the script has defined under that name. */
  applyBuiltin(name: string, args: Arguments, call: Call): Outcome;
  hasFunction(name: string, builtInOnly: boolean): boolean;
  /** Whether this name, in lower case, is that of a function or a built-in constant. */
  isPredefined(key: string): boolean;
  possibleWrites(): PossibleWrites;
}

/** The circumstances of one call of a built-in function. */
export interface Call<H extends Host = Host> extends Origin {
  readonly host: H;
  readonly clock: Clock;
  readonly environment: Environment;
  /** The caller's variables. */
  readonly scope: Scope;
  /** Where relative paths start. */
  readonly folder: string;
}

/** Returned by a built-in whose result is that of running `sources`, in turn, on the caller's variables. */
export class Evaluation {
  constructor(readonly sources: readonly Source[]) {}
}

/** Returned by a built-in whose result is that of another function. */
export class Forwarding {
  constructor(
    readonly target: string | FunctionValue,
    readonly args: Arguments,
  ) {}
}

export type Outcome = Value | Evaluation | Forwarding;

export interface Builtin<H extends Host = Host> extends Signature {
  readonly aliases: readonly string[];
  readonly summary: string;
  readonly slots: readonly (Param<unknown> & { readonly name: string })[];
  readonly apply: (bound: readonly Value[], call: Call<H>) => Outcome;
}

export interface Declaration<P extends Params> {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** One sentence for the reference. */
  readonly summary: string;
  /** In the order of positional arguments. */
  readonly params: P;
}

/** One declaration gives argument checking, the types of `run` and the reference. Overloads share a name. */
export function defineFunction<P extends Params, H extends Host = Host>(
  declaration: Declaration<P> & { readonly run: (args: ArgumentsOf<P>, call: Call<H>) => Outcome },
): Builtin<H> {
  const { name, aliases = [], summary, params, run } = declaration;
  // Listed on first use, as every process defines all functions and calls few.
  let listed: (Params[string] & { name: string })[] | undefined;
  const slots = (): NonNullable<typeof listed> => {
    listed ??= Object.entries(params).map(([name, param]) => ({ ...param, name }));
    return listed;
  };
  const apply = (bound: readonly Value[], call: Call<H>): Outcome => {
    let reading = "";
    try {
      const args: Record<string, unknown> = {};
      for (const [i, slot] of slots().entries()) {
        reading = slot.name;
        args[slot.name] = slot.read(bound[i]);
      }
      reading = "";
      // Each key of P was just filled by its own parameter's reader, which the checker cannot follow through a loop.
      return run(args as ArgumentsOf<P>, call);
    } catch (error) {
      if (!(error instanceof Fault) || error instanceof VerbatimFault) throw error;
      throw new VerbatimFault(`${name}: ${reading && `${reading} `}${error.message}`);
    }
  };
  return {
    name,
    aliases,
    summary,
    apply,
    get slots() {
      return slots();
    },
  };
}

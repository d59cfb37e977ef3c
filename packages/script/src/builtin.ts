import type { Clock } from "./clock.ts";
import { Fault, VerbatimFault } from "./errors.ts";
import type { ScriptFiles } from "./files.ts";
import type { ArgumentsOf, Param, Params } from "./params.ts";
import type { Scope } from "./scope.ts";
import type { Arguments, Signature } from "./signature.ts";
import type { Position, Source } from "./source.ts";
import type { FunctionValue, Value } from "./values.ts";

/** What the language needs from the program that embeds it. */
export interface Host {
  readonly files: ScriptFiles;
}

/** The circumstances of one call of a built-in function. */
export interface Call<H extends Host = Host> {
  readonly host: H;
  readonly clock: Clock;
  readonly at: Position;
  /** The caller's variables. */
  readonly scope: Scope;
  /** The file that is being run or imported. */
  readonly script: Source;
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
  const slots = Object.entries(params).map(([name, param]) => ({ ...param, name }));
  const apply = (bound: readonly Value[], call: Call<H>): Outcome => {
    let reading = "";
    try {
      const args: Record<string, unknown> = {};
      for (const [i, slot] of slots.entries()) {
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
  return { name, aliases, summary, slots, apply };
}

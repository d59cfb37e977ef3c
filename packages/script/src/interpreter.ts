import type { Builtin, Host } from "./builtin.ts";
import { Clock } from "./clock.ts";
import { type Code, compile } from "./compiler.ts";
import { FunctionTable } from "./function-table.ts";
import { CONSTANTS, PLAIN_FUNCTIONS } from "./functions/index.ts";
import { LIMITS } from "./limits.ts";
import { Machine, settingOf } from "./machine.ts";
import { parse } from "./parser.ts";
import { Scope } from "./scope.ts";
import { ScriptFunction } from "./script-function.ts";
import type { Source } from "./source.ts";
import type { Value } from "./values.ts";

export interface InterpreterOptions<H extends Host> {
  readonly host: H;
  /** Functions besides the language's own, such as filters. */
  readonly builtins?: readonly Builtin<H>[];
  readonly evaluationSeconds?: number;
}

/** One script environment: its functions, its globals and its top-level variables. */
export class Interpreter<H extends Host = Host> {
  readonly host: H;
  readonly functions: FunctionTable<H>;
  readonly clock: Clock;
  readonly topLevel: Scope = new Scope(new Map(CONSTANTS));

  constructor({ host, builtins = [], evaluationSeconds = LIMITS.evaluationSeconds }: InterpreterOptions<H>) {
    this.host = host;
    this.functions = new FunctionTable<H>([...PLAIN_FUNCTIONS, ...builtins]);
    this.clock = new Clock(evaluationSeconds);
  }

  /** Runs a script at the top level and returns its value. Throws ScriptError. */
  run(source: Source): Value {
    return this.clock.timing(() => new Machine(this, this.prepare(source), this.topLevel, settingOf(source)).run());
  }

  /** Compiles a script and defines its named functions. */
  prepare(source: Source): Code {
    const { body, functions } = parse(source);
    for (const definition of functions) this.functions.define(new ScriptFunction(definition, source));
    return compile(source, body);
  }
}

import type { Builtin, Call, Environment, Host, Origin, Outcome } from "./builtin.ts";
import { Clock } from "./clock.ts";
import { type Code, compile, compileCall } from "./compiler.ts";
import { FunctionTable } from "./function-table.ts";
import { CONSTANTS, PLAIN_FUNCTIONS } from "./functions/index.ts";
import { LIMITS } from "./limits.ts";
import { Machine, settingOf } from "./machine.ts";
import { parse } from "./parser.ts";
import { PossibleWrites } from "./possible-writes.ts";
import { Random } from "./random.ts";
import { Globals, Scope } from "./scope.ts";
import { ScriptFunction } from "./script-function.ts";
import type { Arguments } from "./signature.ts";
import type { Position, Source } from "./source.ts";
import type { FunctionValue, Value } from "./values.ts";

/** A call of a built-in function, by its place in one run of code. */
export interface BuiltinCall {
  readonly name: string;
  /** The call itself or, from evaluated text, the nearest call in a file that led to it. */
  readonly inFile: Position | undefined;
  /** The first of the calls that led to it. */
  readonly outermost: Position;
}

export interface InterpreterOptions<H extends Host> {
  readonly host: H;
  /** Functions besides the language's own, such as filters. */
  readonly builtins?: readonly Builtin<H>[];
  readonly evaluationSeconds?: number;
  /** The time that counts against that limit, in milliseconds. */
  readonly now?: () => number;
  /** Told the name, in lower case, of each function that is looked up and found; `possibleWrites` looks up too. */
  readonly onLookup?: (key: string) => void;
  /** Told of each call before it is made, with a value for each parameter. What it throws ends the evaluation. */
  readonly onCall?: (at: Position, name: string, bound: readonly Value[]) => void;
  /** Stands around each call that a script makes of a built-in function, and must return what `apply` does. */
  readonly around?: (call: BuiltinCall, apply: () => Outcome) => Outcome;
}

const CONSTANT_NAMES = new Set(CONSTANTS.map(([key]) => key));

/** One script environment: its functions, its globals and its top-level variables. */
export class Interpreter<H extends Host = Host> implements Environment {
  readonly host: H;
  readonly functions: FunctionTable<H>;
  readonly clock: Clock;
  readonly onCall: InterpreterOptions<H>["onCall"];
  readonly around: NonNullable<InterpreterOptions<H>["around"]>;
  readonly topLevel: Scope = new Scope(new Globals(new Map(CONSTANTS)), true);
  readonly random: Random = new Random();
  private readonly fileTexts = new Set<string>();

  constructor(options: InterpreterOptions<H>) {
    const { host, builtins = [], evaluationSeconds = LIMITS.evaluationSeconds, now, onLookup } = options;
    this.host = host;
    this.onCall = options.onCall;
    this.around = options.around ?? ((_, apply) => apply());
    this.functions = new FunctionTable<H>([...PLAIN_FUNCTIONS, ...builtins], onLookup);
    this.clock = new Clock(evaluationSeconds, now);
  }

  /** Runs a script at the top level and returns its value. Throws ScriptError. */
  run(source: Source): Value {
    return this.execute(this.prepare(source), this.topLevel, { setting: settingOf(source) });
  }

  prepare(source: Source): Code {
    const { body, functions } = parse(source);
    if (source.path !== undefined) this.fileTexts.add(source.text);
    for (const definition of functions) this.functions.define(new ScriptFunction(definition, source));
    return compile(source, body);
  }

  execute(code: Code, scope: Scope, { setting }: Pick<Origin, "setting">): Value {
    return this.clock.timing(() => new Machine(this, code, scope, { ...setting }).run());
  }

  invoke(target: string | FunctionValue, args: readonly Value[], scope: Scope, origin: Origin): Value {
    return this.execute(compileCall(target, args, origin.at), scope, origin);
  }

  applyBuiltin(name: string, args: Arguments, call: Call): Outcome {
    const candidates = this.functions.named(name).filter((overload) => !(overload instanceof ScriptFunction));
    const match = this.functions.match(candidates, args, undefined);
    if (!match || match.callable instanceof ScriptFunction) throw this.functions.mismatch(name, candidates, args);
    return match.callable.apply(match.bound, { ...call, host: this.host });
  }

  hasFunction(name: string, builtInOnly: boolean): boolean {
    return this.functions.named(name).some((overload) => !(builtInOnly && overload instanceof ScriptFunction));
  }

  isPredefined(key: string): boolean {
    return CONSTANT_NAMES.has(key) || this.hasFunction(key, false);
  }

  possibleWrites(): PossibleWrites {
    return new PossibleWrites(this.topLevel, (name) => this.functions.named(name), this.fileTexts);
  }
}

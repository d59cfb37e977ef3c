import { type Builtin, Evaluation, Forwarding, type Host, type Setting } from "./builtin.ts";
import type { Code, Instruction } from "./compiler.ts";
import { type Caller, Fault, isStackOverflow, LimitFault, ScriptError, VerbatimFault } from "./errors.ts";
import type { Match } from "./function-table.ts";
import type { Interpreter } from "./interpreter.ts";
import { LIMITS } from "./limits.ts";
import { asCondition, combine, compare, negate } from "./operators.ts";
import type { Scope } from "./scope.ts";
import { FunctionReference, ScriptFunction } from "./script-function.ts";
import type { Arguments } from "./signature.ts";
import type { Position, Source } from "./source.ts";
import { suggestion } from "./suggestion.ts";
import { ClipValue, checkedArray, FunctionValue, typeName, type Value } from "./values.ts";

interface Activation {
  readonly callee: string;
  readonly scope: Scope;
  readonly code: Code;
  readonly setting: Setting;
  /** The nearest call in a file that led to it. */
  readonly calledInFile?: Position;
  /** The height of the value stack between its statements. */
  readonly base: number;
  /** Further files of the same Import. */
  readonly remaining: readonly Source[];
  readonly loops: { readonly to: bigint; readonly step: bigint }[];
  next: number;
  result: Value;
}

const NO_ARGUMENTS: Arguments = { positional: [], named: [] };

/** Runs compiled code to its end. Calls, Eval and Import push an activation instead of recursing. */
export class Machine<H extends Host> {
  private readonly values: Value[] = [];
  private readonly callers: Activation[] = [];
  private active: Activation;

  constructor(
    private readonly interpreter: Interpreter<H>,
    code: Code,
    scope: Scope,
    setting: Setting,
  ) {
    this.active = { callee: "", scope, code, setting, base: 0, remaining: [], loops: [], next: 0, result: undefined };
  }

  run(): Value {
    for (;;) {
      try {
        for (;;) {
          const instruction = this.active.code.instructions[this.active.next++];
          if (!instruction || !this.step(instruction)) return this.values.pop();
        }
      } catch (error) {
        this.unwind(this.positioned(error));
      }
    }
  }

  /** Returns false once the outermost code has left its value. */
  private step(instruction: Instruction): boolean {
    const { values, active } = this;
    const { scope } = active;
    switch (instruction.op) {
      case "push":
        values.push(instruction.value);
        break;
      case "load":
        this.load(instruction.name, instruction.key);
        break;
      case "store":
        scope.set(instruction.key, values.pop());
        break;
      case "storeGlobal":
        scope.setGlobal(instruction.key, values.pop());
        break;
      case "wrap": {
        const held = scope.get(instruction.key);
        values.push(held instanceof FunctionValue ? held : new FunctionReference(instruction.name));
        break;
      }
      case "call":
        this.call(instruction.name, this.popArguments(instruction.argNames), instruction.implicitLast);
        break;
      case "invoke": {
        const args = this.popArguments(instruction.argNames);
        const target = values.pop();
        if (!(target instanceof FunctionValue)) throw new Fault(`a value of type ${typeName(target)} cannot be called`);
        this.call(target, args, true);
        break;
      }
      case "array":
        values.push(checkedArray(values.splice(values.length - instruction.count)));
        break;
      case "closure": {
        const captured = instruction.definition.captures.map((name) => {
          if (!scope.has(name.toLowerCase())) throw new Fault(`there is no variable named '${name}' to capture`);
          return [name.toLowerCase(), scope.get(name.toLowerCase())] as const;
        });
        values.push(new ScriptFunction(instruction.definition, active.code.source, captured));
        break;
      }
      case "combine": {
        const { operator } = instruction;
        const b = values.pop();
        const a = values.pop();
        if (a instanceof ClipValue && b instanceof ClipValue && operator.startsWith("+")) {
          this.call(operator === "+" ? "UnalignedSplice" : "AlignedSplice", { positional: [a, b], named: [] }, false);
        } else values.push(combine(operator, a, b));
        break;
      }
      case "negate":
        values.push(negate(values.pop()));
        break;
      case "not":
        values.push(!asCondition(values.pop(), "what follows !"));
        break;
      case "compare": {
        const b = values.pop();
        const holds = compare(instruction.operator, values.pop(), b);
        values.push(holds && instruction.failed ? b : holds);
        if (!holds && instruction.failed) active.next = instruction.failed.index;
        break;
      }
      case "logic": {
        const operand = asCondition(
          values.at(-1),
          instruction.operator === "&&" ? "each side of &&" : "each side of ||",
        );
        if (!instruction.decided) break;
        if (operand === (instruction.operator === "||")) active.next = instruction.decided.index;
        else values.pop();
        break;
      }
      case "jump":
        this.interpreter.clock.tick();
        active.next = instruction.target.index;
        break;
      case "unless":
        if (!asCondition(values.pop(), instruction.what)) active.next = instruction.target.index;
        break;
      case "setResult":
        active.result = values.pop();
        break;
      case "clearResult":
        active.result = undefined;
        break;
      case "resultFromLast":
        active.result = scope.get("last");
        break;
      case "resultToLast":
        if (active.result instanceof ClipValue) scope.set("last", active.result);
        break;
      case "forStart":
      case "forStep":
        this.count(instruction);
        break;
      case "return":
        return this.leave(values.pop());
      case "end":
        return this.leave(active.result);
    }
    return true;
  }

  /** A bare name is a variable, else a function without arguments, else a function of `last`. */
  private load(name: string, key: string): void {
    const { scope } = this.active;
    const { functions } = this.interpreter;
    if (scope.has(key)) {
      this.values.push(scope.get(key));
      return;
    }
    const candidates = functions.named(key);
    const match = functions.match(candidates, NO_ARGUMENTS, scope.get("last"));
    if (match) {
      this.apply(match);
      return;
    }
    const hint =
      candidates.length > 0
        ? " The function of that name needs arguments, or a clip in 'last'."
        : suggestion(name, [...scope.names(), ...functions.names()]);
    throw new VerbatimFault(`I don't know what '${name}' means.${hint}`);
  }

  private count({ op, key, loop, done }: Instruction & { op: "forStart" | "forStep" }): void {
    const { scope, loops } = this.active;
    let counter = scope.get(key);
    if (op === "forStart") {
      const [from, to, step] = this.values.splice(-3);
      if (typeof to !== "bigint" || typeof step !== "bigint" || step === 0n) {
        throw new Fault("for needs an integer as its end, and one other than 0 as its step");
      }
      loops[loop] = { to, step };
      counter = from;
    }
    const bounds = loops[loop];
    if (typeof counter !== "bigint" || !bounds) throw new Fault(`the counter of for must be an integer`);
    if (op === "forStep") counter += bounds.step;
    scope.set(key, BigInt.asIntN(64, counter));
    if (bounds.step > 0n ? counter > bounds.to : counter < bounds.to) this.active.next = done.index;
  }

  private popArguments(names: readonly (string | undefined)[]): Arguments {
    const given = this.values.splice(this.values.length - names.length);
    const positional: Value[] = [];
    const named: [string, Value][] = [];
    names.forEach((name, i) => {
      if (name === undefined) positional.push(given[i]);
      else named.push([name, given[i]]);
    });
    return { positional, named };
  }

  private call(target: string | FunctionValue, args: Arguments, implicitLast: boolean): void {
    const { scope } = this.active;
    const { functions } = this.interpreter;
    const candidates = functions.candidates(target, scope);
    const match = functions.match(candidates, args, implicitLast ? scope.get("last") : undefined);
    if (match) {
      this.apply(match);
      return;
    }
    const name = typeof target === "string" ? target : target instanceof FunctionReference ? target.name : "function";
    throw functions.mismatch(name, candidates, args);
  }

  private apply({ callable, bound }: Match<H>): void {
    this.interpreter.clock.tick();
    this.interpreter.onCall?.(positionOf(this.active), callable.name, bound);
    if (callable instanceof ScriptFunction) {
      const scope = this.active.scope.enter();
      callable.fill(scope, bound);
      this.enter(callable.name, callable.code, scope, this.active.setting, []);
    } else this.applyBuiltin(callable, bound);
  }

  private applyBuiltin(builtin: Builtin<H>, bound: readonly Value[]): void {
    const { host, clock } = this.interpreter;
    const { scope, setting } = this.active;
    const at = positionOf(this.active);
    const call = { host, clock, at, scope, setting, folder: setting.folder, environment: this.interpreter };
    const outermost = positionOf(this.callers[0] ?? this.active);
    const outcome = this.interpreter.around(
      { name: builtin.name, inFile: positionInFile(this.active), outermost },
      () => builtin.apply(bound, call),
    );
    if (outcome instanceof Evaluation) this.evaluate(builtin.name, outcome.sources);
    else if (outcome instanceof Forwarding) this.call(outcome.target, outcome.args, false);
    else this.values.push(outcome);
  }

  private evaluate(callee: string, [source, ...remaining]: readonly Source[]): void {
    if (!source) {
      this.values.push(undefined);
      return;
    }
    let code: Code;
    try {
      code = this.interpreter.prepare(source);
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error;
      throw error.calledFrom({ callee, at: positionOf(this.active) });
    }
    const setting = source.path === undefined ? this.active.setting : settingOf(source);
    this.enter(callee, code, this.active.scope, setting, remaining);
  }

  private enter(callee: string, code: Code, scope: Scope, setting: Setting, remaining: readonly Source[]): void {
    if (this.callers.length >= LIMITS.callDepth) {
      throw new LimitFault(`calls may nest ${LIMITS.callDepth} deep; does ${callee} call itself without end?`);
    }
    this.callers.push(this.active);
    this.active = {
      callee,
      scope,
      code,
      setting,
      calledInFile: positionInFile(this.active),
      base: this.values.length,
      remaining,
      loops: [],
      next: 0,
      result: undefined,
    };
  }

  private leave(value: Value): boolean {
    const { callee, remaining } = this.active;
    const caller = this.callers.pop();
    if (caller) this.active = caller;
    if (remaining.length > 0) this.evaluate(callee, remaining);
    else this.values.push(value);
    return caller !== undefined;
  }

  private positioned(error: unknown): ScriptError {
    // Run-time filters that call one another do recurse in JavaScript.
    if (isStackOverflow(error)) return this.positioned(new LimitFault("filters are nested too deeply"));
    if (!(error instanceof ScriptError || error instanceof Fault)) throw error;
    const chain = [...this.callers, this.active];
    const callers: Caller[] = this.callers.map((caller, i) => ({
      callee: chain[i + 1]?.callee ?? "",
      at: positionOf(caller),
    }));
    callers.reverse();
    if (error instanceof ScriptError) {
      return new ScriptError(error.message, error.at, [...error.callers, ...callers], error.catchable);
    }
    return new ScriptError(error.message, positionOf(this.active), callers, !(error instanceof LimitFault));
  }

  /** Continues in the innermost `catch`, or throws. */
  private unwind(error: ScriptError): void {
    for (
      let activation: Activation | undefined = this.active;
      activation && error.catchable;
      activation = this.callers.pop()
    ) {
      const failed = activation.next - 1;
      const handler = activation.code.handlers.find(({ start, end }) => start <= failed && failed < end);
      if (!handler) continue;
      const { file, line } = error.location;
      activation.scope.set(handler.key, `${error.message}\n(${file}, line ${line})`);
      activation.next = handler.target;
      this.values.length = activation.base;
      this.active = activation;
      return;
    }
    throw error;
  }
}

function positionOf({ code, next }: Activation): Position {
  return { source: code.source, offset: code.instructions[next - 1]?.offset ?? 0 };
}

function positionInFile(activation: Activation): Position | undefined {
  return activation.code.source.path === undefined ? activation.calledInFile : positionOf(activation);
}

export function settingOf(script: Source): Setting {
  const path = script.path ?? "/";
  return { script, folder: path.slice(0, path.lastIndexOf("/") + 1) };
}

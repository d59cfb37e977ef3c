import { type Code, compile } from "./compiler.ts";
import type { Scope } from "./scope.ts";
import type { Signature, Slot } from "./signature.ts";
import { locate, type Source } from "./source.ts";
import type { FunctionSyntax } from "./syntax.ts";
import { FunctionValue, integerToFloat, type Value } from "./values.ts";

/** Bodies are compiled on their first call: scripts import far more functions than they use. */
const compiled = new WeakMap<FunctionSyntax, Code>();

/** A function written in a script, with the values that it captured. */
export class ScriptFunction extends FunctionValue implements Signature {
  readonly name: string;
  readonly slots: readonly Slot[];

  constructor(
    private readonly syntax: FunctionSyntax,
    private readonly source: Source,
    private readonly captured: readonly (readonly [key: string, value: Value])[] = [],
  ) {
    super();
    this.name = syntax.name ?? "a function object";
    this.slots = syntax.slots;
  }

  get code(): Code {
    let code = compiled.get(this.syntax);
    if (!code) {
      code = compile(this.source, this.syntax.body);
      compiled.set(this.syntax, code);
    }
    return code;
  }

  get text(): string {
    return this.source.text.slice(this.syntax.offset, this.syntax.end);
  }

  get capturedValues(): Value[] {
    return this.captured.map(([, value]) => value);
  }

  /** Puts the captured values and the arguments into the empty scope of a call. */
  fill(scope: Scope, bound: readonly Value[]): void {
    for (const [key, value] of this.captured) scope.set(key, value);
    this.slots.forEach(({ name, type }, i) => {
      const value = bound[i];
      scope.set(name.toLowerCase(), type === "float" && typeof value === "bigint" ? integerToFloat(value) : value);
    });
  }

  describe(): string {
    const { file, line } = locate({ source: this.source, offset: this.syntax.offset });
    return `Function: defined at ${file}, line ${line}`;
  }
}

/** `Func(name)`: stands for all overloads of a name. */
export class FunctionReference extends FunctionValue {
  constructor(readonly name: string) {
    super();
  }

  describe(): string {
    return `Wrapped Function: ${this.name}`;
  }
}

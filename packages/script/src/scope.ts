import type { Value } from "./values.ts";

/** The variables of one function call, or of the top level, over the globals. Keys are names in lower case. */
export class Scope {
  private readonly locals = new Map<string, Value>();

  constructor(private readonly globals: Map<string, Value>) {}

  has(key: string): boolean {
    return this.locals.has(key) || this.globals.has(key);
  }

  get(key: string): Value {
    const local = this.locals.get(key);
    return local !== undefined || this.locals.has(key) ? local : this.globals.get(key);
  }

  set(key: string, value: Value): void {
    this.locals.set(key, value);
  }

  setGlobal(key: string, value: Value): void {
    this.globals.set(key, value);
  }

  /** The empty scope of a function called from this one. */
  enter(): Scope {
    return new Scope(this.globals);
  }

  names(): string[] {
    return [...this.locals.keys(), ...this.globals.keys()];
  }
}

import type { Value } from "./values.ts";

/** Keys are names in lower case. */
export type Variables = Map<string, Value>;

/** Told of each use of a variable that outlives a call: a global, or one of the top level. */
export interface VariableWatcher {
  read(key: string, global: boolean): void;
  write(key: string, global: boolean): void;
}

/** What all scopes of a script share. */
export class Globals {
  watcher: VariableWatcher | undefined;
  /** Hide the lasting globals while a run-time filter is at work; innermost last. */
  readonly layers: Variables[] = [];

  constructor(readonly lasting: Variables) {}

  /** Runs `work` with the variables of `layer` as globals. */
  over<Result>(layer: Variables, work: () => Result): Result {
    this.layers.push(layer);
    try {
      return work();
    } finally {
      this.layers.pop();
    }
  }
}

/** The variables of one function call, or of the top level, over the globals. */
export class Scope {
  readonly locals: Variables = new Map();

  /** `global x = …` assigns in `target`. */
  constructor(
    readonly globals: Globals,
    private readonly topLevel: boolean,
    private readonly target: Variables = globals.lasting,
  ) {}

  has(key: string): boolean {
    return this.holder(key) !== undefined;
  }

  get(key: string): Value {
    return this.holder(key)?.get(key);
  }

  private holder(key: string): Variables | undefined {
    const { watcher, layers, lasting } = this.globals;
    if (this.topLevel) watcher?.read(key, false);
    if (this.locals.has(key)) return this.locals;
    // A layer of its own holds only what this run has put there.
    if (this.target !== lasting && this.target.has(key)) return this.target;
    watcher?.read(key, true);
    return layers.findLast((layer) => layer.has(key)) ?? (lasting.has(key) ? lasting : undefined);
  }

  set(key: string, value: Value): void {
    if (this.topLevel) this.globals.watcher?.write(key, false);
    this.locals.set(key, value);
  }

  setGlobal(key: string, value: Value): void {
    if (this.target === this.globals.lasting) this.globals.watcher?.write(key, true);
    this.target.set(key, value);
  }

  /** The empty scope of a function called from this one; with `target`, its globals are assigned there. */
  enter(target: Variables = this.target): Scope {
    return new Scope(this.globals, false, target);
  }

  names(): string[] {
    return [this.locals, ...this.globals.layers, this.globals.lasting].flatMap((variables) => [...variables.keys()]);
  }
}

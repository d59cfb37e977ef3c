import type { Code } from "./compiler.ts";
import type { Scope } from "./scope.ts";
import { FunctionReference, ScriptFunction } from "./script-function.ts";
import type { Value } from "./values.ts";

/** Words behind which code may hide that cannot be read now. */
const RUNS_OTHER_CODE = /^(eval|apply|import)$/;
const RUNS_AT_TOP_LEVEL =
  /^(scriptclip|frameevaluate|conditional(filter|select|reader)|writefile\w*|planeminmaxstats)$/;
/** Any mention of Rand but a call that plainly has one argument at most, and so no `seed`. */
const SEEDS_RAND = /\brand\b(?!\s*\([^,()="#*]*\))/i;

/**
 * The lasting variables that run-time code might assign, found without running it. It errs towards too many: a
 * variable listed by mistake costs time, and one that is missed would cost exactness.
 */
export class PossibleWrites {
  /** Whether that code might seed Rand with the time. */
  maySeedRand = false;
  private readonly topLevel = new Set<string>();
  private readonly globals = new Set<string>();
  private anyTopLevel = false;
  private anyGlobal = false;
  /** The words that have been followed. */
  private readonly seen = new Set<string>();
  private readonly seenLocally = new Set<string>();

  constructor(
    private readonly scope: Scope,
    private readonly functionsNamed: (name: string) => readonly unknown[],
    /** The text of all files that were run. */
    private readonly texts: ReadonlySet<string>,
  ) {}

  includes(key: string, global: boolean): boolean {
    return global ? this.anyGlobal || this.globals.has(key) : this.anyTopLevel || this.topLevel.has(key);
  }

  /** Whether an assignment to this very name was found. */
  names(key: string): boolean {
    return this.topLevel.has(key) || this.globals.has(key);
  }

  addGlobal(key: string): void {
    this.globals.add(key);
  }

  addTopLevel(key: string): void {
    this.topLevel.add(key);
  }

  /** For code that will run at the top level. */
  addCode(code: Code): void {
    for (const instruction of code.instructions) {
      if (instruction.op === "store" || instruction.op === "forStart") this.topLevel.add(instruction.key);
      if (instruction.op === "call" && RUNS_OTHER_CODE.test(instruction.name.toLowerCase())) this.anyTopLevel = true;
    }
    for (const { key } of code.handlers) this.topLevel.add(key);
    this.addReachable(code.source.text, false);
  }

  /**
   * For text or a function that will run in a scope of its own, and all that it names. If it is `local`, the globals
   * that it assigns do not last.
   */
  addReachable(start: Value, local: boolean): void {
    const seen = local ? this.seenLocally : this.seen;
    const open: unknown[] = [start];
    while (open.length > 0) {
      const item = open.pop();
      if (item instanceof ScriptFunction) open.push(item.text, item.capturedValues);
      else if (item instanceof FunctionReference) open.push(item.name);
      else if (Array.isArray(item)) for (const element of item) open.push(element);
      if (typeof item !== "string") continue;

      if (!local) this.noteGlobals(item);
      this.maySeedRand ||= SEEDS_RAND.test(item);
      for (const [word] of item.toLowerCase().matchAll(/[a-z_]\w*/g)) {
        if (seen.has(word)) continue;
        seen.add(word);
        if (!local && RUNS_OTHER_CODE.test(word)) for (const file of this.texts) this.noteGlobals(file);
        if (RUNS_AT_TOP_LEVEL.test(word)) this.anyTopLevel = this.anyGlobal = true;
        open.push(this.functionsNamed(word), this.scope.locals.get(word), this.scope.globals.lasting.get(word));
      }
    }
  }

  private noteGlobals(text: string): void {
    for (const [, name = "", next] of text.matchAll(/\bglobal[\s\\]+(\w*)[\s\\]*([="]?)/gi)) {
      if (next === "=") this.globals.add(name.toLowerCase());
      // The string ends there, so the name is put together from pieces.
      if (next === '"') this.anyGlobal = true;
    }
  }
}

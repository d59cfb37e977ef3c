import { type Interpreter, locate, type Position, ScriptError, type Source, type Value } from "@framefarm/script";
import { Clip } from "./clip.ts";
import { OutputError } from "./output/output-error.ts";

class Reached {
  constructor(readonly clip: Clip) {}
}

/** Ends the evaluation of a script at the first call whose name starts at a place, with the clip that goes into it. */
export class Breakpoint {
  private readonly offset: number;
  private waiting = true;

  constructor(
    private readonly source: Source,
    private readonly place: { readonly line: number; readonly column: number },
  ) {
    const breaks = [...source.text.matchAll(/\r\n|\n|\r/g)].map((found) => found.index + found[0].length);
    const offset = ([0, ...breaks][place.line - 1] ?? Number.NaN) + place.column - 1;
    this.offset = locate({ source, offset }).line === place.line ? offset : Number.NaN;
  }

  readonly onCall = (at: Position, name: string, bound: readonly Value[]): void => {
    if (!this.waiting || at.offset !== this.offset || at.source !== this.source) return;
    const clip = bound.flat().find((value) => value instanceof Clip);
    throw clip ? new Reached(clip) : new ScriptError(`no clip goes into ${name}`, at, [], false);
  };

  run(interpreter: Pick<Interpreter, "run">): Clip {
    try {
      interpreter.run(this.source);
    } catch (error) {
      if (error instanceof Reached) return error.clip;
      throw error;
    } finally {
      this.waiting = false;
    }
    const { line, column } = this.place;
    throw new OutputError(`the script makes no call whose name starts at line ${line}, column ${column}`);
  }
}

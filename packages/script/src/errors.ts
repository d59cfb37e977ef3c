import { type Location, locate, type Position } from "./source.ts";

/**
 * A mistake in a script, raised by code that does not know which line is running.
 * The evaluator adds the position, and the name of the built-in function that raised it.
 */
export class Fault extends Error {
  override readonly name: string = "Fault";
}

/** A fault whose message is complete: no function name is put before it. */
export class VerbatimFault extends Fault {}

/** A limit was passed. `try` does not catch it, or a script could outlast its limits. */
export class LimitFault extends VerbatimFault {}

export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes("call stack");
}

export interface Caller {
  /** The function, Eval or Import that was entered. */
  readonly callee: string;
  readonly at: Position;
}

const SHOWN_CALLERS = 10;
const SHOWN_COLUMNS = 160;

/** A mistake in a script, with the place where it happened and the calls that led there, innermost first. */
export class ScriptError extends Error {
  override readonly name = "ScriptError";

  constructor(
    message: string,
    readonly at: Position,
    readonly callers: readonly Caller[] = [],
    readonly catchable: boolean = true,
  ) {
    super(message);
  }

  /** The innermost position that lies in a file: users cannot open an evaluated string in their editor. */
  private get inFile(): Position {
    return [this.at, ...this.callers.map(({ at }) => at)].find(({ source }) => source.path !== undefined) ?? this.at;
  }

  get location(): Location {
    const { file, line, column } = locate(this.inFile);
    return { file, line, column };
  }

  /** The same error, seen from one call further out. */
  calledFrom(caller: Caller): ScriptError {
    return new ScriptError(this.message, this.at, [...this.callers, caller], this.catchable);
  }

  /** `FILE:LINE:COLUMN: message`, the line with a caret under the place, and the call stack. */
  report(): string {
    const lines = [`${place(this.inFile)}: ${this.message}`, ...excerpt(this.inFile)];
    if (this.inFile !== this.at) lines.push(`  in ${place(this.at)}`, ...excerpt(this.at));
    for (const { callee, at } of this.callers.slice(0, SHOWN_CALLERS)) {
      lines.push(`  in ${callee}, called at ${place(at)}`);
    }
    if (this.callers.length > SHOWN_CALLERS) lines.push(`  and ${this.callers.length - SHOWN_CALLERS} more calls`);
    return lines.join("\n");
  }
}

/** `FILE:LINE:COLUMN`. */
export function place(at: Position): string {
  const { file, line, column } = locate(at);
  return `${file}:${line}:${column}`;
}

function excerpt(at: Position): string[] {
  const { lineText, column } = locate(at);
  const from = column > SHOWN_COLUMNS ? column - SHOWN_COLUMNS / 2 : 0;
  // Control characters would reach the user's terminal.
  const shown = lineText.slice(from, from + SHOWN_COLUMNS).replace(/\p{Cc}/gu, " ");
  return [`    ${shown}`, `    ${" ".repeat(column - 1 - from)}^`];
}

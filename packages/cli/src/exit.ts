import { printable } from "./terminal/printing.ts";

export const ExitStatus = { done: 0, failed: 1, usage: 2 } as const;

/** The command line asks for something that cannot be done, whatever the script. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

export class Interrupted extends Error {
  override readonly name = "Interrupted";
  /** As a shell reports a process that the signal killed. */
  readonly status: number;

  constructor(signal: "SIGINT" | "SIGTERM" | "SIGHUP") {
    super("interrupted");
    this.status = 128 + { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 }[signal];
  }
}

/** Aborts at Ctrl-C and the like, which from now on no longer end the process by themselves. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  // Not `once`: under npm a Ctrl-C arrives twice, from the terminal and passed on.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const)
    process.on(signal, () => controller.abort(new Interrupted(signal)));
  return controller.signal;
}

/** SIGTERM asks for a drain. This aborts at the signals that ask for haste. */
export function haste(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ["SIGINT", "SIGHUP"] as const) process.on(signal, () => controller.abort());
  return controller.signal;
}

export function aborted(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => (signal.aborted ? resolve() : signal.addEventListener("abort", () => resolve())));
}

/** Messages go to standard error. */
export function say(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}

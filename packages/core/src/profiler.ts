import { addon, type Executor } from "@framefarm/native";
import type { Position, Source } from "@framefarm/script";
import type { CallSite } from "./call-site.ts";

/** What some CPU time was spent on. Only a filter has a file and lines. */
interface Account {
  readonly kind: "filter" | keyof typeof LABELS;
  readonly file: string | null;
  readonly line: number | null;
  /** The line of the main script that led to the call. */
  readonly scriptLine: number | null;
  readonly filter: string;
}

export interface ProfileRow extends Account {
  readonly seconds: number;
}

const LABELS = {
  rest: "other filters",
  encoder: "encoder",
  planning: "planning",
  sound: "sound filters",
  threads: "codec threads",
} as const;

/** The executor's account for kernels that were given none. */
const REST = 0;

/**
 * Divides the process's CPU time among script lines. It may outlast several scripts and their engines.
 *
 * Tasks are measured by the executor, and JavaScript by its thread's clock. What neither explains is mostly spent by
 * the threads that decoders and encoders start for themselves, which cannot be told apart.
 */
export class Profiler {
  private readonly accounts: { readonly account: Account; seconds: number }[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly lineStarts = new WeakMap<Source, readonly number[]>();
  private readonly executors = new Set<Executor>();
  private soundSeconds = 0;
  private since = readClocks();

  constructor() {
    this.numberOf(labelled("rest"));
  }

  get encoderAccount(): number {
    return this.numberOf(labelled("encoder"));
  }

  accountOf(site: CallSite | undefined): number {
    if (!site) return REST;
    const { filter, at, inScript } = site;
    const scriptLine = inScript ? this.lineOf(inScript) : null;
    return this.numberOf({ kind: "filter", file: at.source.name, line: this.lineOf(at), scriptLine, filter });
  }

  watch(executor: Executor): void {
    this.executors.add(executor);
  }

  /** For an executor that has been closed. */
  forget(executor: Executor): void {
    this.collect(executor);
    this.executors.delete(executor);
  }

  /** Sound is computed on the JavaScript thread, and would otherwise count as planning. */
  timeSound<Result>(work: () => Result): Result {
    const before = addon().threadCpuSeconds();
    const result = work();
    this.soundSeconds += addon().threadCpuSeconds() - before;
    return result;
  }

  /** The time since the last call, or since it was made; largest first, and to the microsecond. */
  take(): ProfileRow[] {
    for (const executor of this.executors) this.collect(executor);
    const now = readClocks();
    const javaScript = now.thread - this.since.thread;
    const tasks = this.accounts.reduce((sum, { seconds }) => sum + seconds, 0);
    const rows = [
      ...this.accounts.map(({ account, seconds }) => ({ ...account, seconds })),
      { ...labelled("sound"), seconds: this.soundSeconds },
      { ...labelled("planning"), seconds: javaScript - this.soundSeconds },
      { ...labelled("threads"), seconds: now.process - this.since.process - javaScript - tasks },
    ];
    for (const entry of this.accounts) entry.seconds = 0;
    this.soundSeconds = 0;
    this.since = now;
    return rows
      .map((row) => ({ ...row, seconds: Math.round(row.seconds * 1e6) / 1e6 }))
      .filter(({ seconds }) => seconds > 0)
      .sort((a, b) => b.seconds - a.seconds);
  }

  private collect(executor: Executor): void {
    for (const { account, seconds } of executor.takeSeconds()) {
      const entry = this.accounts[account];
      if (entry) entry.seconds += seconds;
    }
  }

  private numberOf(account: Account): number {
    const key = `${account.line} ${account.scriptLine} ${account.filter} ${account.file}`;
    let number = this.numbers.get(key);
    if (number === undefined) {
      number = this.accounts.push({ account, seconds: 0 }) - 1;
      this.numbers.set(key, number);
    }
    return number;
  }

  /** By bisection, as a run-time script makes new sites for every frame. */
  private lineOf({ source, offset }: Position): number {
    let starts = this.lineStarts.get(source);
    if (!starts) {
      starts = Array.from(source.text.matchAll(/\r\n|\n|\r/g), (found) => found.index + found[0].length);
      this.lineStarts.set(source, starts);
    }
    let [low, high] = [0, starts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle + 1;
      else high = middle;
    }
    return low + 1;
  }
}

function labelled(kind: keyof typeof LABELS): Account {
  return { kind, file: null, line: null, scriptLine: null, filter: LABELS[kind] };
}

function readClocks(): { readonly thread: number; readonly process: number } {
  return { thread: addon().threadCpuSeconds(), process: addon().processCpuSeconds() };
}

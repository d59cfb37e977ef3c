import { getHeapStatistics } from "node:v8";
import { LimitFault } from "./errors.ts";
import { LIMITS } from "./limits.ts";

const TICKS_PER_LOOK = 8;
const MILLISECONDS_PER_WEIGHING = 10;

/** Ends an evaluation that runs for too long, or is about to exhaust the heap, which would end the process. */
export class Clock {
  private deadline = Infinity;
  private ticks = 0;
  private weighedAt = 0;

  constructor(
    private readonly seconds: number,
    private readonly now: () => number = () => performance.now(),
  ) {}

  /** Runs `evaluate` against the limit, unless it is part of an evaluation that is already timed. */
  timing<Result>(evaluate: () => Result): Result {
    if (this.deadline !== Infinity) return evaluate();
    this.deadline = this.now() + this.seconds * 1000;
    try {
      return evaluate();
    } finally {
      this.deadline = Infinity;
    }
  }

  /** Runs work whose length is not the script's doing, such as indexing a film. */
  excusing<Result>(work: () => Result): Result {
    const start = this.now();
    try {
      return work();
    } finally {
      this.deadline += this.now() - start;
    }
  }

  tick(): void {
    if (++this.ticks % TICKS_PER_LOOK !== 0) return;
    const now = this.now();
    if (now > this.deadline)
      throw new LimitFault(`a script may take ${this.seconds} s to evaluate; is this loop endless?`);
    if (now - this.weighedAt < MILLISECONDS_PER_WEIGHING) return;
    this.weighedAt = now;
    const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
    const allowed = Math.min(LIMITS.memoryBytes, limit * 0.6);
    if (used > allowed)
      throw new LimitFault(`a script's values and clips may take ${Math.round(allowed / 2 ** 20)} MB of memory`);
  }
}

import { LimitFault } from "./errors.ts";

const TICKS_PER_LOOK = 16;

/** Ends an evaluation that runs for too long. */
export class Clock {
  private deadline = Infinity;
  private ticks = 0;

  constructor(private readonly seconds: number) {}

  /** Runs `evaluate` against the limit, unless it is part of an evaluation that is already timed. */
  timing<Result>(evaluate: () => Result): Result {
    if (this.deadline !== Infinity) return evaluate();
    this.deadline = performance.now() + this.seconds * 1000;
    try {
      return evaluate();
    } finally {
      this.deadline = Infinity;
    }
  }

  /** Runs work whose length is not the script's doing, such as indexing a film. */
  excusing<Result>(work: () => Result): Result {
    const start = performance.now();
    try {
      return work();
    } finally {
      this.deadline += performance.now() - start;
    }
  }

  tick(): void {
    if (++this.ticks % TICKS_PER_LOOK === 0 && performance.now() > this.deadline) {
      throw new LimitFault(`a script may take ${this.seconds} s to evaluate; is this loop endless?`);
    }
  }
}

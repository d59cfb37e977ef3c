import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "@framefarm/contracts";

/** Work that is done at intervals, and sooner when woken. Rounds never overlap, and one that fails is logged and counted. */
export class Routine {
  /** How many rounds have failed. */
  failures = 0;
  private timer: NodeJS.Timeout | undefined;
  private round: Promise<void> | undefined;
  private again = false;
  private stopped = false;

  constructor(
    readonly name: string,
    private readonly milliseconds: number,
    private readonly work: () => Promise<void>,
    private readonly log: Logger,
    /** How long no round starts after one that took so long. Both are in milliseconds. */
    private readonly rest?: (took: number) => number,
  ) {}

  /** A round starts after this call. */
  wake(): void {
    this.again = true;
    if (this.round || this.stopped) return;
    this.again = false;
    clearTimeout(this.timer);
    const started = performance.now();
    this.round = this.work()
      .catch((err: unknown) => {
        this.failures++;
        this.log.warn({ err }, `cannot ${this.name} now`);
      })
      .then(() => (this.rest ? sleep(this.rest(performance.now() - started)) : undefined))
      .finally(() => {
        this.round = undefined;
        if (this.again) this.wake();
        else if (!this.stopped) this.timer = setTimeout(() => this.wake(), this.milliseconds);
      });
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.timer);
    await this.round;
  }
}

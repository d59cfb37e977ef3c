import { atMost } from "@framefarm/contracts";

/** How long work that has been told to stop may take to do so. */
const UNWINDING_MILLISECONDS = 3000;
const LONGEST_TIMER = 2 ** 31 - 1;

export class Stalled extends Error {
  override readonly name = "Stalled";

  /** `stuck`: the work did not even stop, so a thread is blocked, as on a file system that never answers. */
  constructor(
    seconds: number,
    readonly stuck: boolean,
  ) {
    super(`it made no progress for ${Math.round(seconds)} s`);
  }
}

/** Gives up work that shows no sign of life. Heartbeats renew a lease whether or not its task advances. */
export class Watchdog {
  private timer: NodeJS.Timeout | undefined;
  private allowed = 0;
  private bark: (() => void) | undefined;

  constructor(private readonly seconds: number) {}

  /** The next sign may take `extraSeconds` longer than usual. */
  readonly feed = (extraSeconds: number = 0): void => {
    if (!this.bark) return;
    clearTimeout(this.timer);
    this.allowed = this.seconds + extraSeconds;
    this.timer = setTimeout(this.bark, Math.min(this.allowed * 1000, LONGEST_TIMER));
  };

  /** After too long without a sign, it calls `stop` and throws Stalled. */
  async watch<Result>(work: () => Promise<Result>, stop: () => void): Promise<Result> {
    const silence = new Promise<undefined>((resolve) => {
      this.bark = () => resolve(undefined);
    });
    this.feed();
    const done = work().then((result) => ({ result }));
    const ending = await Promise.race([done, silence]).finally(() => {
      this.bark = undefined;
      clearTimeout(this.timer);
    });
    if (ending) return ending.result;
    stop();
    const stopped = await atMost(UNWINDING_MILLISECONDS, Promise.allSettled([done]));
    throw new Stalled(this.allowed, !stopped);
  }
}

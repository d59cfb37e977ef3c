import { setTimeout as sleep } from "node:timers/promises";

interface Waiter<Item, Result> {
  readonly item: Item;
  readonly resolve: (result: Result | undefined) => void;
  readonly reject: (error: unknown) => void;
}

/** How long a batch keeps the next one waiting, so that a busy farm makes few, large transactions. */
const REST_MILLISECONDS = 20;
/** Answering a batch holds up the event loop, and so every read. */
const LARGEST_BATCH = 64;
/** Each takes a database connection. The others gather more items meanwhile, and leave connections to heartbeats. */
const GROUPS_AT_ONCE = 4;

/**
 * Handles an item at once, unless others of its group are being handled: those that arrive meanwhile go together. So
 * the cost of an item falls as the load rises.
 */
export class Batcher<Item, Result> {
  private readonly waiting = new Map<string, Waiter<Item, Result>[]>();
  private readonly inLine: (() => void)[] = [];
  private freeTurns = GROUPS_AT_ONCE;

  /** `handle` gives a result for each item, in order. */
  constructor(
    private readonly handle: (items: Item[], group: string) => Promise<readonly Result[] | undefined>,
    private readonly restMilliseconds: number = REST_MILLISECONDS,
    private readonly largestBatch: number = LARGEST_BATCH,
  ) {}

  add(group: string, item: Item): Promise<Result | undefined> {
    return new Promise((resolve, reject) => {
      const queue = this.waiting.get(group);
      if (queue) queue.push({ item, resolve, reject });
      else void this.drain(group, [{ item, resolve, reject }]);
    });
  }

  private async drain(group: string, queue: Waiter<Item, Result>[]): Promise<void> {
    this.waiting.set(group, queue);
    while (queue.length > 0) {
      if (this.freeTurns > 0) this.freeTurns--;
      else await new Promise<void>((resolve) => this.inLine.push(resolve));
      await this.settle(queue.splice(0, this.largestBatch), group);
      this.endTurn();
      await sleep(this.restMilliseconds);
    }
    this.waiting.delete(group);
  }

  private endTurn(): void {
    const next = this.inLine.shift();
    if (next) next();
    else this.freeTurns++;
  }

  private async settle(batch: Waiter<Item, Result>[], group: string): Promise<void> {
    try {
      const results = await this.handle(
        batch.map(({ item }) => item),
        group,
      );
      for (const [i, { resolve }] of batch.entries()) resolve(results?.[i]);
    } catch (error) {
      for (const { reject } of batch) reject(error);
    }
  }
}

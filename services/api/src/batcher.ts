import { setTimeout as sleep } from "node:timers/promises";

interface Waiter<Item, Result> {
  readonly item: Item;
  readonly resolve: (result: Result | undefined) => void;
  readonly reject: (error: unknown) => void;
}

/** How long a batch keeps the next one waiting, so that a busy farm makes few, large transactions. */
const REST_MILLISECONDS = 20;

/**
 * Handles an item at once, unless others of its group are being handled: those that arrive meanwhile go together. So
 * the cost of an item falls as the load rises.
 */
export class Batcher<Item, Result> {
  private readonly waiting = new Map<string, Waiter<Item, Result>[]>();

  /** `handle` gives a result for each item, in order. */
  constructor(
    private readonly handle: (items: Item[], group: string) => Promise<readonly Result[] | undefined>,
    private readonly restMilliseconds: number = REST_MILLISECONDS,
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
      await this.settle(queue.splice(0), group);
      await sleep(this.restMilliseconds);
    }
    this.waiting.delete(group);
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

import {
  type AttemptId,
  attemptName,
  type Logger,
  openProducer,
  type Producer,
  type QueueBackend,
} from "@framefarm/contracts";
import { LRUCache } from "lru-cache";

/** Each has a connection. Crews come and go with upgrades. */
const OPEN_QUEUES = 64;
const PATIENCE_MILLISECONDS = 5000;

/** Puts attempts on BullMQ's queues. */
export class Dispatcher {
  private readonly queues: LRUCache<string, Producer>;
  /** Holds nothing; it shows whether the queues' server answers. */
  private readonly sentinel: Producer;

  constructor(
    private readonly backend: QueueBackend,
    private readonly log: Logger,
  ) {
    this.sentinel = this.open("sentinel");
    this.queues = new LRUCache({ max: OPEN_QUEUES, dispose: (queue) => void queue.close().catch(() => {}) });
  }

  private open(name: string): Producer {
    const queue = openProducer(name, this.backend);
    queue.on("error", (err) => this.log.warn({ err, queue: name }, "queue error"));
    return queue;
  }

  async start(): Promise<void> {
    await this.sentinel.waitUntilReady();
  }

  /** Never fails: an attempt that is not claimed in time is replaced. */
  async dispatch(attempts: readonly (AttemptId & { readonly queue: string })[]): Promise<void> {
    for (const name of new Set(attempts.map(({ queue }) => queue))) {
      const entries = attempts
        .filter(({ queue }) => queue === name)
        .map(({ task, number }) => ({
          name: task.kind,
          data: { task, number },
          opts: { jobId: attemptName({ task, number }), removeOnComplete: true, removeOnFail: true },
        }));
      const queue = this.queues.get(name) ?? this.open(name);
      this.queues.set(name, queue);
      await inTime(queue.addBulk(entries)).catch((err: unknown) => {
        this.log.warn({ err, queue: name }, "cannot queue tasks now");
        // A queue that failed while it was opened would stay failed.
        this.queues.delete(name);
      });
    }
  }

  /** Throws unless the queues can be reached. */
  async check(): Promise<void> {
    await this.sentinel.getWaitingCount();
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.sentinel, ...this.queues.values()].map((queue) => inTime(queue.close())));
  }
}

function inTime(work: Promise<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error("the queue does not answer")), PATIENCE_MILLISECONDS);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

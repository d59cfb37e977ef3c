import {
  atMost,
  type Consumer,
  type Lane,
  type Logger,
  openConsumer,
  type QueueBackend,
  queueName,
} from "@framefarm/contracts";

/** Closing a queue whose server is away may never finish. */
const CLOSE_MILLISECONDS = 2000;

/** An agent's place in one lane. It listens to one crew's queue, or to none, and runs one entry at a time. */
export class Post {
  /** Resolves when the last change of queue has been made. */
  settled: Promise<void> = Promise.resolve();
  private crew: string | undefined;
  private consumer: Consumer | undefined;
  private working: Promise<void> = Promise.resolve();

  constructor(
    private readonly lane: Lane,
    private readonly backend: QueueBackend,
    private readonly log: Logger,
    private readonly take: (data: unknown) => Promise<void>,
  ) {}

  serve(crew: string | undefined): void {
    if (crew === this.crew) return;
    this.crew = crew;
    this.settled = this.settled
      .then(() => this.move(crew))
      .catch((err: unknown) => {
        this.log.warn({ err }, "cannot open the queue");
        // The next orders then try again.
        this.crew = undefined;
      });
  }

  private async move(crew: string | undefined): Promise<void> {
    await this.leave();
    if (crew === undefined || crew !== this.crew) return;
    const consumer = openConsumer(queueName(this.lane, crew), this.backend, ({ data }) => {
      this.working = this.working
        .then(() => this.take(data))
        .catch((err: unknown) => this.log.warn({ err }, "cannot take a task"));
      return this.working;
    });
    this.consumer = consumer;
    consumer.on("error", (err) => {
      if (consumer !== this.consumer) return;
      this.log.warn({ err }, "queue error");
      // On PostgreSQL, BullMQ repeats most failed queries without a pause, and never a failed start. The next orders,
      // which come only once the database is back, open the queue anew.
      if ("postgres" in this.backend) this.serve(undefined);
    });
    await consumer.waitUntilReady();
  }

  private async leave(): Promise<void> {
    const closing = this.consumer?.close().catch((err: unknown) => this.log.warn({ err }, "queue error"));
    this.consumer = undefined;
    await this.working;
    await atMost(CLOSE_MILLISECONDS, closing);
    await this.working;
  }

  /** Waits for the entry that is running. */
  close(): Promise<void> {
    this.crew = undefined;
    return this.leave();
  }
}

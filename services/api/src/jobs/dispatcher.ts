import {
  type Logger,
  openProducer,
  PRIORITY_RANGE,
  type Producer,
  QUEUE_OF,
  type QueueBackend,
  type QueueName,
  type TaskId,
  taskName,
} from "@framefarm/contracts";
import type { Database } from "../database.ts";
import { ACTIVE_STATES } from "./job-change.ts";

const RECONCILE_MILLISECONDS = 5000;
const ENTRIES_PER_CALL = 1000;

/** Puts tasks on the queues. The database is the truth: whatever the queues lose is put back. */
export class Dispatcher {
  private readonly queues: Record<QueueName, Producer>;
  private timer: NodeJS.Timeout | undefined;
  private reconciling: Promise<void> | undefined;

  constructor(
    private readonly db: Database,
    backend: QueueBackend,
    private readonly log: Logger,
  ) {
    const open = (name: QueueName): Producer => {
      const queue = openProducer(name, backend);
      queue.on("error", (err) => log.warn({ err, queue: name }, "queue error"));
      return queue;
    };
    this.queues = { probe: open("probe"), render: open("render"), stitch: open("stitch") };
  }

  async start(): Promise<void> {
    for (const queue of Object.values(this.queues)) await queue.waitUntilReady();
    const reconcile = (): void => {
      this.reconciling ??= this.reconcile()
        .catch((err: unknown) => this.log.warn({ err }, "cannot reconcile the queues"))
        .finally(() => {
          this.reconciling = undefined;
        });
    };
    this.timer = setInterval(reconcile, RECONCILE_MILLISECONDS);
    reconcile();
  }

  /** Never fails: the tasks are already in the database. One that is on its queue is not added again. */
  async dispatch(tasks: readonly TaskId[], jobPriority: number): Promise<void> {
    const entry = ({ jobId, kind, index }: TaskId) => ({
      name: kind,
      data: { jobId, kind, index },
      opts: {
        jobId: taskName({ jobId, kind, index }),
        // In BullMQ 1 runs first.
        priority: PRIORITY_RANGE + 1 - jobPriority,
        attempts: 2 ** 30,
        backoff: 1000,
        removeOnComplete: true,
        removeOnFail: true,
      },
    });
    try {
      for (const [name, queue] of Object.entries(this.queues)) {
        const entries = tasks.filter(({ kind }) => QUEUE_OF[kind] === name).map(entry);
        while (entries.length > 0) await queue.addBulk(entries.splice(0, ENTRIES_PER_CALL));
      }
    } catch (err) {
      this.log.warn({ err, jobId: tasks[0]?.jobId }, "cannot queue tasks now");
    }
  }

  private async reconcile(): Promise<void> {
    const where = { state: { in: ACTIVE_STATES } };
    for (const job of await this.db.job.findMany({
      where,
      select: { id: true, priority: true },
      orderBy: { serial: "asc" },
    })) {
      const open = await this.db.task.findMany({
        where: { jobId: job.id, state: { in: ["waiting", "running"] } },
        select: { jobId: true, kind: true, index: true },
        orderBy: { index: "asc" },
      });
      await this.dispatch(open, job.priority);
    }
  }

  /** Throws unless the queues can be reached. */
  async check(): Promise<void> {
    await this.queues.render.getWaitingCount();
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    await this.reconciling;
    await Promise.all(Object.values(this.queues).map((queue) => queue.close()));
  }
}

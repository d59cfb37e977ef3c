import { createPostgresBackend, type JobsOptions, type Processor, Queue, Worker } from "bullmq";
import { z } from "zod";
import { TASK_KINDS, type TaskKind } from "./jobs.ts";

/** All that a queue entry holds. The rest of a task is in the database. */
export const TaskId = z.object({ jobId: z.uuid(), kind: z.enum(TASK_KINDS), index: z.int32().min(0) });
export type TaskId = z.infer<typeof TaskId>;

export type QueueName = "probe" | "render" | "stitch";

/** Probes have their own queue, so a new job is planned, or refused, without waiting behind chunks. */
export const QUEUE_OF: Record<TaskKind, QueueName> = {
  probe: "probe",
  chunk: "render",
  sound: "render",
  stitch: "stitch",
};

export function taskName({ jobId, kind, index }: TaskId): string {
  return `${jobId}-${kind}-${index}`;
}

/** BullMQ runs on Redis if there is one, else on PostgreSQL. */
export type QueueBackend = { readonly redis: string } | { readonly postgres: string };

interface Connected {
  on(event: "error", listener: (error: Error) => void): unknown;
  waitUntilReady(): Promise<unknown>;
  close(): Promise<void>;
}

export interface Producer extends Connected {
  addBulk(entries: { name: string; data: TaskId; opts: JobsOptions }[]): Promise<unknown>;
  getWaitingCount(): Promise<number>;
}

export type Consumer = Connected;

export function openProducer(name: QueueName, backend: QueueBackend): Producer {
  if ("postgres" in backend) return new Queue(name, { connection: postgres(backend.postgres) }, createPostgresBackend);
  // Without a connection, fail instead of buffering: the reconciler adds what is missing later.
  return new Queue(name, { connection: { url: backend.redis, enableOfflineQueue: false } });
}

/** An agent that stops renewing its lock loses its task after one to one and a half times `lockSeconds`. */
export function openConsumer(
  name: QueueName,
  backend: QueueBackend,
  lockSeconds: number,
  run: Processor<unknown, void>,
): Consumer {
  // The API counts failures and decides when to give up, so the queue never does.
  const options = { lockDuration: lockSeconds * 1000, stalledInterval: lockSeconds * 500, maxStalledCount: 2 ** 30 };
  if ("postgres" in backend)
    return new Worker(name, run, { ...options, connection: postgres(backend.postgres) }, createPostgresBackend);
  return new Worker(name, run, { ...options, connection: { url: backend.redis } });
}

function postgres(connectionString: string): { connectionString: string; migrate: true; max: number } {
  return { connectionString, migrate: true, max: 2 };
}

import { createPostgresBackend, type JobsOptions, type Processor, Queue, Worker } from "bullmq";
import { z } from "zod";
import { TASK_KINDS, type TaskKind } from "./jobs.ts";
import { dropUnheardPostgresErrors } from "./unheard-errors.ts";

export const TaskId = z.object({ jobId: z.uuid(), kind: z.enum(TASK_KINDS), index: z.int32().min(0) });
export type TaskId = z.infer<typeof TaskId>;

/** All that a queue entry holds. The rest of a task is in the database. */
export const AttemptId = z.object({ task: TaskId, number: z.int().min(1) });
export type AttemptId = z.infer<typeof AttemptId>;

/** An agent runs one task of each of its lanes at a time. */
export type Lane = "probe" | "render" | "stitch";

/** Probes have their own lane, so a new job is planned, or refused, without waiting behind chunks. */
export const LANE_OF: Record<TaskKind, Lane> = { probe: "probe", chunk: "render", sound: "render", stitch: "stitch" };

/** A crew is the agents that can take the same tasks. */
export function queueName(lane: Lane, crew: string): string {
  return `${lane}-${crew}`;
}

export function attemptName({ task: { jobId, kind, index }, number }: AttemptId): string {
  return `${jobId}-${kind}-${index}-${number}`;
}

/** BullMQ runs on Redis if there is one, else on PostgreSQL. */
export type QueueBackend = { readonly redis: string } | { readonly postgres: string };

interface Connected {
  on(event: "error", listener: (error: Error) => void): unknown;
  waitUntilReady(): Promise<unknown>;
  close(): Promise<void>;
}

export interface Producer extends Connected {
  addBulk(entries: { name: string; data: AttemptId; opts: JobsOptions }[]): Promise<unknown>;
  getWaitingCount(): Promise<number>;
}

export type Consumer = Connected;

/** BullMQ by itself would stay away for up to 20 s after its server is back. */
const RECONNECT_MILLISECONDS = 1000;
const retryStrategy = (tries: number): number => Math.min(100 * tries, RECONNECT_MILLISECONDS);

export function openProducer(name: string, backend: QueueBackend): Producer {
  if ("postgres" in backend) return new Queue(name, { connection: postgres(backend.postgres) }, createPostgresBackend);
  // Without a connection, fail instead of buffering: what is not claimed in time is queued anew.
  return new Queue(name, { connection: { url: backend.redis, enableOfflineQueue: false, retryStrategy } });
}

export function openConsumer(name: string, backend: QueueBackend, run: Processor<unknown, void>): Consumer {
  // The API notices silent agents and makes new entries. The queue's own check only clears away the old ones.
  const options = { maxStalledCount: 0, runRetryDelay: RECONNECT_MILLISECONDS };
  if ("postgres" in backend)
    return new Worker(name, run, { ...options, connection: postgres(backend.postgres) }, createPostgresBackend);
  return new Worker(name, run, { ...options, connection: { url: backend.redis, retryStrategy } });
}

function postgres(connectionString: string): { connectionString: string; migrate: true; max: number } {
  dropUnheardPostgresErrors();
  return { connectionString, migrate: true, max: 2 };
}

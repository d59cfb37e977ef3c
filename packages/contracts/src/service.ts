import { destination, type Logger, pino } from "pino";
import type { TaskId } from "./queues.ts";

export type { Logger };

/** What each service's `start` returns once it is ready. */
export interface Service {
  /** An agent finishes what it is running, until its grace ends or `hurry` aborts; then it hands that back. */
  stop(hurry?: AbortSignal): Promise<void>;
}

export function createLogger(service: string, level: string): Logger {
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino(
    { name: service, level, formatters, timestamp: pino.stdTimeFunctions.isoTime },
    destination({ fd: 2, sync: true }),
  );
}

/** Every line about a task carries these, in all services. */
export function taskFields({ jobId, kind, index }: TaskId): { jobId: string; task: string; chunk?: number } {
  return { jobId, task: kind, ...(kind === "chunk" && { chunk: index }) };
}

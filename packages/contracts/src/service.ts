import { type DestinationStream, destination, type Logger, pino } from "pino";
import type { TaskId } from "./queues.ts";
import { withoutSecrets } from "./secrets.ts";

export type { Logger };

/** What each service's `start` returns once it is ready. */
export interface Service {
  /** An agent finishes what it is running, until its grace ends or `hurry` aborts; then it hands that back. */
  stop(hurry?: AbortSignal): Promise<void>;
}

/** Characters that JSON leaves as they are, and that terminals and log viewers obey. */
const UNESCAPED_CONTROLS = /[\u007f-\u009f\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;
/** Redis's errors carry the command that failed, which may be the login; PostgreSQL's, their whole connection. */
const CREDENTIALS_IN_ERRORS = ["err.command.args", "err.client", "err.previousErrors"];

const harmless = (line: string): string =>
  withoutSecrets(line).replace(UNESCAPED_CONTROLS, (one) => `\\u${one.charCodeAt(0).toString(16).padStart(4, "0")}`);

export function createLogger(
  service: string,
  level: string,
  output: DestinationStream = destination({ fd: 2, sync: true }),
): Logger {
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino(
    {
      name: service,
      level,
      formatters,
      timestamp: pino.stdTimeFunctions.isoTime,
      redact: CREDENTIALS_IN_ERRORS,
      hooks: { streamWrite: harmless },
    },
    output,
  );
}

/** Every line about a task carries these, in all services. */
export function taskFields({ jobId, kind, index }: TaskId): { jobId: string; task: string; chunk?: number } {
  return { jobId, task: kind, ...(kind === "chunk" && { chunk: index }) };
}

import { type rpc, storageKeys, type TaskId } from "@framefarm/contracts";
import type { OutputFormat } from "@framefarm/core/output-format";
import type { Digest } from "@framefarm/storage";

/** One attempt at a task. */
export interface Task {
  readonly id: TaskId;
  readonly attempt: number;
  readonly assignment: rpc.Assignment;
  readonly output: OutputFormat;
  /** Empty, and removed afterwards. */
  readonly folder: string;
  /** The result is no longer wanted, or the agent is stopping. */
  readonly signal: AbortSignal;
  readonly onProgress: (framesDone: number) => void;
  /** Any other sign that the task has not stalled. A step that can give none says how much longer it may take. */
  readonly onActivity: (extraSeconds?: number) => void;
  /** Adds a warning to the job's log. */
  readonly note: (message: string) => void;
}

export type Outcome = Extract<rpc.ReportRequest["outcome"], { $case: "plan" | "part" }>;

/** Stores what the task made, through `store`, under the key of this attempt. */
export async function publish(
  task: Task,
  frames: number,
  store: (key: string) => Promise<Digest & Partial<rpc.Part>>,
): Promise<Outcome> {
  const key = storageKeys.result(task.id, task.attempt);
  return { $case: "part", value: { key, frames, files: [], ...(await store(key)) } };
}

/** A failure with more to say than its message. Any other error is taken to be passing, and the task is tried again. */
export class TaskFailure extends Error {
  override readonly name = "TaskFailure";

  constructor(private readonly failure: Pick<rpc.Failure, "message"> & Partial<rpc.Failure>) {
    super(failure.message);
  }

  static describe(error: unknown): rpc.Failure {
    const message = error instanceof Error ? error.message : String(error);
    const more = error instanceof TaskFailure ? error.failure : {};
    return { message, permanent: false, location: undefined, damaged: [], ...more };
  }
}

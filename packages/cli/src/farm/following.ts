import { setTimeout as sleep } from "node:timers/promises";
import { isFinished, type Job } from "@framefarm/contracts/jobs";
import type { Progress } from "../progress.ts";
import type { FarmClient } from "./farm-client.ts";

const [SHORTEST_POLL_MILLISECONDS, LONGEST_POLL_MILLISECONDS] = [100, 1000];

/** Pauses between two looks at the farm, for a share of the time that the wait is expected to take. */
export async function nextPoll({ signal }: FarmClient, milliseconds: number = performance.now()): Promise<void> {
  const pause = Math.min(Math.max(milliseconds / 4, SHORTEST_POLL_MILLISECONDS), LONGEST_POLL_MILLISECONDS);
  await sleep(pause, undefined, { signal }).catch(() => signal.throwIfAborted());
}

/** `first`, and then the job as it is at each look, until it has ended. */
export async function* jobUpdates(client: FarmClient, first: Job): AsyncGenerator<Job> {
  let [state, since] = [first.state, performance.now()];
  for (let job = first; ; job = await client.job(job.id)) {
    yield job;
    if (isFinished(job.state)) return;
    if (job.state !== state) [state, since] = [job.state, performance.now()];
    // Without an estimate, a state is expected to last as long again.
    await nextPoll(client, job.etaSeconds === null ? performance.now() - since : 1000 * job.etaSeconds);
  }
}

/** Shows a job's progress, and gives it once it has ended. */
export async function followJob(client: FarmClient, first: Job, progress: Progress): Promise<Job> {
  let job = first;
  for await (job of jobUpdates(client, first)) {
    const { state, frames, speed, waitingFor } = job;
    if (waitingFor) progress.update(`${state}, waiting for ${waitingFor}`, 0, 0, "frames");
    else if (!isFinished(state)) progress.update(state, frames.done, frames.total, "frames", speed ?? undefined);
  }
  return job;
}

/** Throws if the job has ended without a result. */
export function requireSuccess({ id, state, error }: Job): void {
  if (state === "failed" || state === "cancelled") throw new Error(error ?? `job ${id} was cancelled`);
}

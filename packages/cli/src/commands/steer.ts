import type { Job } from "@framefarm/contracts/jobs";
import { say } from "../exit.ts";
import { connect, type JobAction } from "../farm/farm-client.ts";
import { findJob, shortId } from "../farm/naming.ts";
import { type JsonOption, oneLine, printJson } from "../terminal/printing.ts";

const label = ({ id, name }: Job): string => `${shortId(id)} (${oneLine(name)})`;

/** Changes nothing unless every name is found. After that, a job that refuses does not hold up the others. */
export async function steer(action: JobAction, names: readonly string[], { json }: JsonOption): Promise<void> {
  const client = connect();
  const jobs = new Map<string, Job>();
  for (const name of names) {
    const job = await findJob(client, name);
    jobs.set(job.id, job);
  }
  const refusals: string[] = [];
  for (const job of jobs.values()) {
    try {
      const changed = await client.steer(job.id, action);
      if (json) printJson(changed);
      else say(`Job ${label(changed)} is ${changed.state}.`);
    } catch (error) {
      client.signal.throwIfAborted();
      refusals.push(`cannot ${action} job ${label(job)}: ${error instanceof Error ? error.message : error}`);
    }
  }
  if (refusals.length > 0) throw new Error(refusals.join("\n"));
}

export async function prioritize(name: string, priority: number, { json }: JsonOption): Promise<void> {
  const client = connect();
  const job = await client.prioritize((await findJob(client, name)).id, priority);
  if (json) printJson(job);
  else say(`Job ${label(job)} has priority ${job.priority}.`);
}

import type { rpc } from "@framefarm/contracts";
import { z } from "zod";
import type { AttemptRow, TaskRow } from "../database.ts";
import { type JobChange, storable, taskKey } from "../jobs/job-change.ts";
import { availableCrews, type Crew, crewsFor } from "../scheduling/crews.ts";
import { Phrases, pluginPhrase } from "../scheduling/needs.ts";
import { titleOf, undoParts } from "./parts.ts";

/** A task that fails this often fails its job, unless all were one agent's while others could have tried. */
const MOST_FAILURES = 3;
const MOST_FAILURES_OF_ONE_AGENT = 8;
/** Times the number of failures. */
const BACKOFF_MILLISECONDS = 1000;

type Failure = Pick<rpc.Failure, "message"> & Partial<rpc.Failure>;

/** Ends a running attempt, and decides what becomes of its task and its job. */
export async function failAttempt(change: JobChange, attempt: AttemptRow, failure: Failure): Promise<void> {
  const { tx } = change;
  const { message, permanent = false, memoryMb, damaged = [] } = failure;
  const blamed = !permanent && memoryMb === undefined && damaged.length === 0;
  await tx.attempt.update({
    where: { id: attempt.id },
    data: { state: "failed", finishedAt: new Date(), error: storable(message), blamed },
  });
  change.tally.attempts.push({ kind: attempt.kind, outcome: "failed" });
  await change.requeue([attempt]);
  const task = await tx.task.findUniqueOrThrow({ where: taskKey(attempt) });
  if (permanent) {
    if (!(task.kind === "probe" && (await requirePlugin(change, message)))) await giveUp(change, task, failure);
    return;
  }
  if (damaged.length > 0 && (await renderAgain(change, damaged))) return;
  if (memoryMb !== undefined && (await raiseMemory(change, task, memoryMb))) return;

  const failures = task.failures + 1;
  const notBefore = new Date(Date.now() + failures * BACKOFF_MILLISECONDS);
  await tx.task.update({ where: taskKey(task), data: { failures, notBefore } });
  // While another copy is under way, that one decides.
  if (task.state === "waiting" && failures >= (await failuresAllowed(change, task)))
    return giveUp(change, task, { message: `${titleOf(task)} failed ${failures} times: ${message}` });
  change.note("warn", `${titleOf(task)} will be tried again: ${message}`, task);
}

async function giveUp(change: JobChange, task: TaskRow, failure: Failure): Promise<void> {
  await change.tx.task.update({ where: taskKey(task), data: { state: "failed" } });
  await change.end("failed", failure);
}

async function ableCrews({ tx, job }: JobChange, task: TaskRow): Promise<Crew[]> {
  const state = task.kind === "stitch" ? "stitching" : "rendering";
  const demands = { state, needs: Phrases.parse(job.needs), pinned: Phrases.parse(job.pinned), memoryMb: 0 } as const;
  return crewsFor(demands, await availableCrews(tx));
}

async function failuresAllowed(change: JobChange, task: TaskRow): Promise<number> {
  const { jobId, kind, index } = task;
  const failed = await change.tx.attempt.findMany({
    where: { jobId, kind, index, state: "failed" },
    distinct: "agentId",
  });
  const agents = (await ableCrews(change, task)).reduce((sum, { size }) => sum + size, 0);
  return failed.length === 1 && agents > 1 ? MOST_FAILURES_OF_ONE_AGENT : MOST_FAILURES;
}

/** For all of the job's tasks, as its other chunks are likely to need as much. False if no worker has more. */
async function raiseMemory(change: JobChange, task: TaskRow, exceeded: number): Promise<boolean> {
  const most = Math.max(0, ...(await ableCrews(change, task)).map(({ memoryMb }) => memoryMb));
  if (most <= exceeded) return false;
  const memoryMb = Math.max(change.job.memoryMb, Math.min(most, 2 * exceeded));
  await change.update({ memoryMb });
  change.note("warn", `${titleOf(task)} needs more than ${exceeded} MB, and will be tried with ${memoryMb} MB`, task);
  return true;
}

/** False if the job has none of these parts. */
async function renderAgain(change: JobChange, keys: readonly string[]): Promise<boolean> {
  const { tx, job } = change;
  const tasks = (await tx.task.findMany({ where: { jobId: job.id, state: "done" } })).filter(
    ({ key }) => key !== null && keys.includes(key),
  );
  if (tasks.length === 0) return false;
  await tx.$executeRaw`DELETE FROM "StoredPart" WHERE "key" = ANY(${tasks.map(({ key }) => key)}::text[])`;
  await undoParts(change, tasks);
  for (const task of tasks) {
    const { failures } = await tx.task.update({ where: taskKey(task), data: { failures: { increment: 1 } } });
    if (failures >= MOST_FAILURES) {
      await giveUp(change, task, { message: `${titleOf(task)} was missing or corrupt in storage ${failures} times` });
      break;
    }
    change.note("warn", `${titleOf(task)} is missing or corrupt in storage, and will be rendered again`, task);
  }
  return true;
}

/** A request need not name its plugins. False unless the probe missed a filter that some worker is known to have. */
async function requirePlugin(change: JobChange, message: string): Promise<boolean> {
  const filter = /There is no function named '(\w+)'/.exec(message)?.[1]?.toLowerCase();
  if (filter === undefined) return false;
  const agents = await change.tx.agent.findMany({ select: { filters: true }, distinct: "crew" });
  const pairs = agents.flatMap(({ filters }) => z.array(z.tuple([z.string(), z.string()])).parse(filters));
  const plugin = pairs.find(([name]) => name === filter)?.[1];
  const needs = Phrases.parse(change.job.needs);
  if (plugin === undefined || needs.includes(pluginPhrase(plugin))) return false;
  await change.update({ needs: [...needs, pluginPhrase(plugin)] });
  change.note("info", `the script needs ${pluginPhrase(plugin)}`);
  return true;
}

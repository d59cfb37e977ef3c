import { type Logger, Plan, type rpc, SideFile, storageKeys, type TaskId } from "@framefarm/contracts";
import type { Storage } from "@framefarm/storage";
import type { Prisma, TaskRow } from "../database.ts";
import { MOST_CHUNKS, planChunks } from "../jobs/chunk-plan.ts";
import type { JobChange } from "../jobs/job-change.ts";
import type { JobStore } from "../jobs/job-store.ts";
import { assignmentOf } from "./assignment.ts";

/** A task that fails this often fails its job. */
const MOST_FAILURES = 3;

type Outcome = NonNullable<rpc.ReportRequest["outcome"]>;

const keyOf = ({ jobId, kind, index }: TaskId) => ({ jobId_kind_index: { jobId, kind, index } });
const titleOf = ({ kind, index, firstFrame, endFrame }: TaskRow): string =>
  kind === "chunk" ? `chunk ${index} (frames ${firstFrame} to ${endFrame - 1})` : `the ${kind}`;

/** Moves jobs along as agents claim and report their tasks: probe, then chunks and sound, then the stitch. */
export class TaskLifecycle {
  constructor(
    private readonly store: JobStore,
    private readonly storage: Storage,
    private readonly log: Logger,
  ) {}

  /** Undefined if the task is not wanted. */
  claim(id: TaskId, agentId: string): Promise<rpc.Assignment | undefined> {
    return this.store.change(id.jobId, async (change) => {
      const task = await change.tx.task.findUnique({ where: keyOf(id) });
      // The queue hands out a running task only when its agent has gone silent.
      if (change.active && task?.state === "running") {
        await fail(change, task, {
          message: `${task.agentId} stopped answering`,
          permanent: false,
          location: undefined,
        });
      }
      if (!change.active || !task || task.state === "done") return undefined;
      const now = new Date();
      const claimed = await update(change, task, {
        state: "running",
        attempt: { increment: 1 },
        agentId,
        framesDone: 0,
        startedAt: now,
      });
      if (change.job.state === "queued")
        await change.update({ state: "rendering", startedAt: change.job.startedAt ?? now });
      return assignmentOf(change, claimed);
    });
  }

  async report(id: TaskId, attempt: number, outcome: Outcome, notes: readonly string[]): Promise<void> {
    const state = await this.store.change(id.jobId, async (change) => {
      const task = await change.tx.task.findUnique({ where: keyOf(id) });
      if (task?.state !== "running" || task.attempt !== attempt) return change.job.state;
      for (const note of notes) await change.warnOnce(note, task);
      if (outcome.$case === "handBack") await update(change, task, { state: "waiting", framesDone: 0 });
      else if (outcome.$case === "failure") await fail(change, task, outcome.value);
      else if (outcome.$case === "plan") await split(change, task, Plan.parse(outcome.value));
      else await complete(change, task, outcome.value);
      return change.job.state;
    });
    // A late attempt may have stored something after its job was cleaned up, or deleted.
    const unwanted =
      state === "done" ? storageKeys.work(id.jobId) : state === undefined ? storageKeys.job(id.jobId) : undefined;
    if (unwanted)
      await this.storage
        .deleteAll(unwanted)
        .catch((err: unknown) => this.log.warn({ err, jobId: id.jobId }, "cannot clean up"));
  }
}

function update(change: JobChange, task: TaskRow, data: Prisma.TaskUpdateInput): Promise<TaskRow> {
  return change.tx.task.update({ where: keyOf(task), data });
}

async function fail(change: JobChange, task: TaskRow, failure: rpc.Failure): Promise<void> {
  const failures = task.failures + 1;
  const final = failure.permanent || failures >= MOST_FAILURES;
  await update(change, task, { state: final ? "failed" : "waiting", failures, framesDone: 0 });
  if (!final) return change.note("warn", `${titleOf(task)} will be tried again: ${failure.message}`, task);
  const message = failure.permanent ? failure.message : `${titleOf(task)} failed ${failures} times: ${failure.message}`;
  return change.end("failed", { ...failure, message });
}

async function split(change: JobChange, probe: TaskRow, plan: Plan): Promise<void> {
  const ranges = plan.video ? planChunks(plan.video, change.job.chunkFrames) : [];
  if (!ranges) {
    const least = Math.ceil((plan.video?.frames ?? 0) / MOST_CHUNKS);
    const message = `a job may have ${MOST_CHUNKS} chunks: chunkFrames must be at least ${least}`;
    return fail(change, probe, { message, permanent: true, location: undefined });
  }
  await update(change, probe, { state: "done", finishedAt: new Date() });
  // Sound first: it cannot be split, so it may be the longest task.
  if (plan.audio) await change.addTasks([{ kind: "sound", index: 0 }]);
  await change.addTasks(ranges.map((range, index) => ({ kind: "chunk", index, ...range })));
  await change.update({ state: "queued", plan, chunksTotal: ranges.length });
  return change.note(
    "info",
    `planned ${plan.video?.frames ?? 0} frames in ${ranges.length} chunks, ${plan.audio ? "with" : "without"} sound`,
  );
}

async function complete(
  change: JobChange,
  task: TaskRow,
  { sha256, bytes, journalSha256: journal, files }: rpc.Part,
): Promise<void> {
  const key = storageKeys.result(task, task.attempt);
  const frames = task.endFrame - task.firstFrame;
  const finishedAt = new Date();
  await update(change, task, { state: "done", key, sha256, bytes, journal, framesDone: frames, finishedAt });
  if (task.kind === "stitch") {
    await change.update({
      state: "done",
      resultKey: key,
      resultSha256: sha256,
      resultBytes: bytes,
      sideFiles: SideFile.array().parse(files),
      finishedAt,
    });
    return change.note("info", `done: ${bytes} bytes`);
  }
  if (task.kind === "chunk") await change.update({ chunksDone: { increment: 1 }, framesDone: { increment: frames } });
  await change.note("info", `${titleOf(task)} was rendered by ${task.agentId}`, task);
  if (change.job.chunksDone < change.job.chunksTotal) return;
  if (await change.tx.task.count({ where: { jobId: task.jobId, state: { not: "done" } } })) return;
  await change.addTasks([{ kind: "stitch", index: 0 }]);
  return change.update({ state: "stitching" });
}

import { createHash, randomUUID } from "node:crypto";
import { isFinished, type Job, JobOptions, type JobRequest, type JobState, storageKeys } from "@framefarm/contracts";
import type { Storage } from "@framefarm/storage";
import { StoredAssets } from "../control/assignment.ts";
import { undoParts } from "../control/parts.ts";
import { type Database, Prisma, type TaskRow, type Transaction } from "../database.ts";
import { Refusal } from "../refusal.ts";
import { requestedNeeds } from "../scheduling/needs.ts";
import { useAssets } from "../store/assets.ts";
import type { Caller } from "../tokens.ts";
import type { AllowList } from "../webhooks/allow-list.ts";
import type { Admissions } from "./admissions.ts";
import type { JobChange } from "./job-change.ts";
import { requireRoom } from "./job-limits.ts";
import type { JobReader } from "./job-reader.ts";
import type { JobStore } from "./job-store.ts";

/** What users do to jobs. */
export class JobCommands {
  constructor(
    private readonly db: Database,
    private readonly store: JobStore,
    private readonly reader: JobReader,
    private readonly storage: Storage,
    private readonly allowList: AllowList,
    private readonly admissions: Admissions,
  ) {}

  /** Repeating a request with the same idempotency key gives the job that the first one made. */
  async submit(caller: Caller, request: JobRequest, idempotencyKey: string | undefined): Promise<Job> {
    const webhook = request.webhook && this.allowList.admit(request.webhook);
    const { name, scriptPath, output } = await this.admissions.admit(caller.id, request);
    const assets = Object.entries(request.assets ?? {}).sort(([a], [b]) => (a < b ? -1 : 1));
    const { script, priority = 0 } = request;
    const scriptOptions = JobOptions.parse(request);
    const needs = requestedNeeds(request);
    const content = { name, script, scriptPath, scriptOptions, assets, output: { ...output }, priority, needs };
    const requestHash = createHash("sha256")
      .update(JSON.stringify({ ...content, webhook }))
      .digest("hex");
    const id = randomUUID();
    const job = { ...content, id, ownerId: caller.id, state: "planning", idempotencyKey, requestHash } as const;
    const complete = async (tx: Transaction): Promise<void> => {
      await useAssets(tx, caller.id, assets);
      await requireRoom(tx, caller.id, this.store.limits);
      if (webhook) await tx.webhook.create({ data: { jobId: id, ...webhook } });
    };
    if (await this.store.create(job, complete)) return this.reader.get(caller, id);
    const earlier = await this.db.job.findFirstOrThrow({ where: { ownerId: caller.id, idempotencyKey } });
    if (earlier.requestHash !== requestHash)
      throw new Refusal(422, `this Idempotency-Key was used for another request, job ${earlier.id}`);
    return this.reader.get(caller, earlier.id);
  }

  cancel(caller: Caller, id: string): Promise<Job> {
    return this.command(caller, id, async (change) => {
      if (change.job.state === "cancelled") return;
      requireUnfinished(change, "cancelled");
      await change.end("cancelled");
    });
  }

  /** Tasks that are running finish, so that no work is lost. */
  pause(caller: Caller, id: string): Promise<Job> {
    return this.command(caller, id, async (change) => {
      if (change.job.state === "paused") return;
      requireUnfinished(change, "paused");
      await change.update({ state: "paused", waitingFor: null, waitingSince: null });
      change.note("info", "paused");
    });
  }

  resume(caller: Caller, id: string): Promise<Job> {
    return this.command(caller, id, async (change) => {
      if (change.active) return;
      requireUnfinished(change, "resumed");
      await change.update({ state: await stageOf(change), speedAt: null });
      change.note("info", "resumed");
    });
  }

  prioritize(caller: Caller, id: string, priority: number): Promise<Job> {
    return this.command(caller, id, async (change) => {
      requireUnfinished(change, "changed");
      await change.update({ priority });
      change.note("info", `the priority is now ${priority}`);
    });
  }

  /** Finished chunks are kept, unless they have expired since. */
  retry(caller: Caller, id: string): Promise<Job> {
    return this.command(caller, id, async (change) => {
      const { tx, job } = change;
      if (job.state !== "failed" && job.state !== "cancelled")
        throw new Refusal(409, `the job cannot be retried: its state is ${job.state}`);
      const { assets } = await tx.job.findUniqueOrThrow({ where: { id }, select: { assets: true } });
      await useAssets(tx, job.ownerId, StoredAssets.parse(assets));
      await change.dropAll();
      await tx.task.updateMany({
        where: { jobId: id, state: { not: "done" } },
        data: { state: "waiting", failures: 0, notBefore: null },
      });
      // Else whoever first succeeds after a shared fault, such as a full disk, would get the others set aside.
      await tx.attempt.updateMany({ where: { jobId: id, blamed: true }, data: { blamed: false } });
      const expired = await tx.$queryRaw<TaskRow[]>`
        WITH "kept" AS (
          UPDATE "StoredPart" SET "usedAt" = now() WHERE "key" IN (SELECT "key" FROM "Task" WHERE "jobId" = ${id}::uuid) RETURNING "key")
        SELECT * FROM "Task" t WHERE "jobId" = ${id}::uuid AND "key" IS NOT NULL
          AND NOT EXISTS (SELECT FROM "kept" WHERE "key" = t."key")`;
      await undoParts(change, expired);
      await change.update({
        state: await stageOf(change),
        error: null,
        errorLocation: Prisma.DbNull,
        finishedAt: null,
      });
      await requireRoom(tx, job.ownerId, change.limits);
      change.note("info", "retried");
    });
  }

  /** Its chunks stay in the store until they expire. */
  async delete(caller: Caller, id: string): Promise<void> {
    await this.reader.get(caller, id);
    await this.store.change(id, async ({ job, tx }) => {
      if (!isFinished(job.state))
        throw new Refusal(409, `cancel the job before deleting it: its state is ${job.state}`);
      // Storage first: if that fails, the job is still there to be deleted again.
      await this.storage.deleteAll(storageKeys.job(id));
      await tx.job.delete({ where: { id } });
    });
  }

  private async command(caller: Caller, id: string, work: (change: JobChange) => Promise<void>): Promise<Job> {
    await this.reader.get(caller, id);
    await this.store.change(id, work);
    return this.reader.get(caller, id);
  }
}

function requireUnfinished({ job: { state } }: JobChange, verb: string): void {
  if (isFinished(state)) throw new Refusal(409, `the job cannot be ${verb}: its state is ${state}`);
}

/** The state that the job's tasks call for. */
async function stageOf({ tx, job }: JobChange): Promise<JobState> {
  if (job.plan === null) return "planning";
  if (await tx.task.count({ where: { jobId: job.id, kind: "stitch" } })) return "stitching";
  return (await tx.task.count({ where: { jobId: job.id, state: "running" } })) ? "rendering" : "queued";
}

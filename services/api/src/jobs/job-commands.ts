import { createHash, randomUUID } from "node:crypto";
import { isFinished, type Job, type JobRequest, ScriptOptions, storageKeys } from "@framefarm/contracts";
import type { Storage } from "@framefarm/storage";
import type { Assets } from "../assets.ts";
import { type Database, Prisma } from "../database.ts";
import { Refusal } from "../refusal.ts";
import type { Caller } from "../tokens.ts";
import { admit } from "./admission.ts";
import type { JobReader } from "./job-reader.ts";
import type { JobStore } from "./job-store.ts";

const NAMES_SHOWN = 5;

/** What users do to jobs. */
export class JobCommands {
  constructor(
    private readonly db: Database,
    private readonly store: JobStore,
    private readonly reader: JobReader,
    private readonly assets: Assets,
    private readonly storage: Storage,
  ) {}

  /** Repeating a request with the same idempotency key gives the job that the first one made. */
  async submit(caller: Caller, request: JobRequest, idempotencyKey: string | undefined): Promise<Job> {
    const { name, scriptPath, output } = admit(request);
    const assets = Object.entries(request.assets ?? {}).sort(([a], [b]) => (a < b ? -1 : 1));
    await this.requireUploaded(caller, assets);

    const { script, chunkFrames, priority = 0 } = request;
    const scriptOptions = ScriptOptions.parse(request);
    const content = { name, script, scriptPath, scriptOptions, assets, output: { ...output }, chunkFrames, priority };
    const requestHash = createHash("sha256").update(JSON.stringify(content)).digest("hex");
    const id = randomUUID();
    if (
      await this.store.create({ ...content, id, ownerId: caller.id, state: "planning", idempotencyKey, requestHash })
    ) {
      return this.reader.get(caller, id);
    }
    const earlier = await this.db.job.findFirstOrThrow({ where: { ownerId: caller.id, idempotencyKey } });
    if (earlier.requestHash !== requestHash)
      throw new Refusal(422, `this Idempotency-Key was used for another request, job ${earlier.id}`);
    return this.reader.get(caller, earlier.id);
  }

  private async requireUploaded(caller: Caller, assets: readonly (readonly [string, string])[]): Promise<void> {
    const hashes = await this.assets.missing(
      caller,
      assets.map(([, sha256]) => sha256),
    );
    const missing = assets.filter(([, sha256]) => hashes.has(sha256));
    if (missing.length === 0) return;
    const shown = missing.slice(0, NAMES_SHOWN).map(([name, sha256]) => `"${name}" (${sha256})`);
    const more = missing.length > NAMES_SHOWN ? ` and ${missing.length - NAMES_SHOWN} more` : "";
    throw new Refusal(422, `missing assets: ${shown.join(", ")}${more}; upload each with PUT /v1/assets/{sha256}`);
  }

  async cancel(caller: Caller, id: string): Promise<Job> {
    await this.reader.get(caller, id);
    await this.store.change(id, async (change) => {
      if (change.job.state === "cancelled") return;
      if (isFinished(change.job.state))
        throw new Refusal(409, `the job cannot be cancelled: its state is ${change.job.state}`);
      await change.end("cancelled");
    });
    return this.reader.get(caller, id);
  }

  /** Finished chunks are kept. */
  async retry(caller: Caller, id: string): Promise<Job> {
    await this.reader.get(caller, id);
    await this.store.change(id, async (change) => {
      const { state, plan } = change.job;
      if (state !== "failed" && state !== "cancelled")
        throw new Refusal(409, `the job cannot be retried: its state is ${state}`);
      const open = await change.tx.task.updateManyAndReturn({
        where: { jobId: id, state: { not: "done" } },
        data: { state: "waiting", failures: 0, framesDone: 0 },
      });
      for (const task of open.sort((a, b) => a.index - b.index)) change.released.push(task);
      const resumed = plan === null ? "planning" : open[0]?.kind === "stitch" ? "stitching" : "queued";
      await change.update({ state: resumed, error: null, errorLocation: Prisma.DbNull, finishedAt: null });
      await change.note("info", "retried");
    });
    return this.reader.get(caller, id);
  }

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
}

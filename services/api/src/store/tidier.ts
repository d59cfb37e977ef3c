import { type AttemptId, type Logger, storageKeys } from "@framefarm/contracts";
import type { Storage } from "@framefarm/storage";
import type { Database } from "../database.ts";

const DELETES_AT_ONCE = 16;

/** Journals, side files and unfinished uploads share the start of their attempt's key. */
const resultOf = (key: string): string => key.replace(/(-journal|-file-\d+)?(\..*)?$/, "");

export async function deleteObjects(storage: Storage, keys: readonly string[]): Promise<void> {
  for (let next = 0; next < keys.length; next += DELETES_AT_ONCE)
    await Promise.all(keys.slice(next, next + DELETES_AT_ONCE).map((key) => storage.delete(key)));
}

/** Removes what attempts stored and nothing refers to: results that came second or too late, and half-done uploads. */
export class Tidier {
  constructor(
    private readonly db: Database,
    private readonly storage: Storage,
    private readonly log: Logger,
  ) {}

  /** Safe at any time. Never fails, as the next check of storage makes up for it. */
  async tidy(jobId: string): Promise<void> {
    await this.sweep(jobId).catch((err: unknown) => this.log.warn({ err, jobId }, "cannot tidy storage"));
  }

  async discard({ task, number }: AttemptId): Promise<void> {
    if (task.kind === "stitch") {
      const job = await this.db.job.findUnique({ where: { id: task.jobId }, select: { id: true } });
      return job ? this.tidy(task.jobId) : this.storage.deleteAll(storageKeys.job(task.jobId));
    }
    const key = storageKeys.result(task, number);
    // The report may be a repeat, for a job that has since been deleted.
    if (await this.db.storedPart.count({ where: { key } })) return;
    await deleteObjects(this.storage, [key, storageKeys.journal(key)]).catch((err: unknown) =>
      this.log.warn({ err, jobId: task.jobId }, "cannot tidy storage"),
    );
  }

  private async sweep(jobId: string): Promise<void> {
    // In this order: an object that is listed belongs to an attempt that is either still open or already recorded.
    const listed: string[] = [];
    for (const prefix of [storageKeys.parts(jobId), storageKeys.job(jobId)])
      for await (const { key } of this.storage.list(prefix))
        if (!key.startsWith(storageKeys.frames(jobId))) listed.push(key);
    const open = await this.db.attempt.findMany({ where: { jobId, state: "running" } });
    const job = await this.db.job.findUnique({ where: { id: jobId }, select: { state: true, resultKey: true } });
    // A journal is stored first, and may have been listed without its chunk.
    const stored = await this.db.$queryRaw<{ key: string }[]>`
      SELECT "key" FROM "StoredPart" WHERE "key" = ANY(${listed.map(resultOf)}::text[])`;
    const running = new Set(open.map((attempt) => storageKeys.result(attempt, Number(attempt.id))));
    const kept = new Set([...running, ...stored.map(({ key }) => key), job?.resultKey]);
    // An upload that an outage broke off may lie beside the one that followed it.
    const isKept = (key: string): boolean => (key.endsWith(".partial") ? running : kept).has(resultOf(key));
    // The output of an unknown job stays: the database may be an older copy.
    const unwanted = listed.filter((key) => !isKept(key) && (job || !key.startsWith(storageKeys.job(jobId))));
    await deleteObjects(this.storage, unwanted);
    // Folder storage would keep the empty folder. A job that is done stores nothing more.
    if (stored.length > 0 || (job && job.state !== "done")) return;
    // It may have finished since the listing.
    const prefix = storageKeys.parts(jobId);
    if (!(await this.db.task.count({ where: { jobId, key: { startsWith: prefix } } })))
      await this.storage.deleteAll(prefix);
  }
}

import { type ApiSettings, type Logger, storageKeys } from "@framefarm/contracts";
import type { Storage } from "@framefarm/storage";
import { type Database, Lock, Prisma, takeLock } from "../database.ts";
import { deleteObjects, type Tidier } from "./tidier.ts";

type Limits = Pick<ApiSettings, "FRAMEFARM_KEEP_DAYS" | "FRAMEFARM_KEEP_GB">;

const DAY_MILLISECONDS = 86_400_000;
/** An upload is safe from the size limit for this long, so that the job that it is for can be submitted. */
const FRESH_MILLISECONDS = 3_600_000;
const ROWS_PER_STATEMENT = 500;
/** Listing all of storage is slow, and is only to find what a crash left. */
const ROUNDS_PER_LISTING = 6;

const UNFINISHED = Prisma.sql`j."state" NOT IN ('done', 'failed', 'cancelled')`;
const PARTS_IN_USE = Prisma.sql`
  SELECT "partKey" FROM "Task" JOIN "Job" j ON j."id" = "jobId" WHERE ${UNFINISHED} AND "partKey" IS NOT NULL`;
const ASSETS_IN_USE = Prisma.sql`SELECT pair ->> 1 FROM "Job" j, jsonb_array_elements("assets") pair WHERE ${UNFINISHED}`;

interface Unused {
  readonly asset: boolean;
  readonly name: string;
  readonly usedAt: Date;
}

/** Keeps the assets and parts that no unfinished job refers to within the limits of age and size. */
export class Expiry {
  private rounds = 0;

  constructor(
    private readonly db: Database,
    private readonly storage: Storage,
    private readonly tidier: Tidier,
    private readonly limits: Limits,
    private readonly log: Logger,
  ) {}

  async expire(): Promise<void> {
    const now = Date.now();
    const oldest = new Date(now - this.limits.FRAMEFARM_KEEP_DAYS * DAY_MILLISECONDS);
    // Using one moves its `usedAt` in the transaction that makes the reference. So one that is unchanged is unused.
    const unused = await this.db.$queryRaw<Unused[]>`
      SELECT "asset", "name", "usedAt" FROM (
        SELECT *, sum("bytes") OVER (ORDER BY "usedAt" DESC, "name") AS "newer" FROM (
          SELECT false AS "asset", "partKey" AS "name", "bytes", "usedAt" FROM "StoredPart" s
          WHERE NOT EXISTS (SELECT FROM (${PARTS_IN_USE}) u WHERE u."partKey" = s."partKey")
          UNION ALL
          SELECT true, "sha256", max("bytes"), max("usedAt") FROM "Asset" a
          WHERE NOT EXISTS (SELECT FROM (${ASSETS_IN_USE}) u("sha256") WHERE u."sha256" = a."sha256") GROUP BY "sha256"
        ) "all") "summed"
      WHERE "usedAt" < ${oldest} OR ("newer" > ${this.limits.FRAMEFARM_KEEP_GB * 1e9}::float8
        AND (NOT "asset" OR "usedAt" < ${new Date(now - FRESH_MILLISECONDS)}))`;
    const parts = unused.filter(({ asset }) => !asset);
    while (parts.length > 0) await this.removeParts(parts.splice(0, ROWS_PER_STATEMENT));
    for (const one of unused) if (one.asset) await this.removeAsset(one);
    if (unused.length > 0) this.log.info({ count: unused.length }, "assets and parts have expired");
    if (this.rounds++ % ROUNDS_PER_LISTING === 0) await this.removeStrays(oldest);
  }

  private async removeParts(parts: readonly Unused[]): Promise<void> {
    const removed = await this.db.$queryRaw<{ key: string; journal: string | null }[]>`
      DELETE FROM "StoredPart" WHERE "partKey" IN (
        SELECT "partKey" FROM "StoredPart" s
        JOIN json_to_recordset(${JSON.stringify(parts)}::json) AS p("name" text, "usedAt" timestamptz)
          ON s."partKey" = p."name" AND s."usedAt" = p."usedAt"
        FOR UPDATE OF s SKIP LOCKED)
      RETURNING "key", "journal"`;
    await deleteObjects(
      this.storage,
      removed.flatMap(({ key, journal }) => (journal ? [key, storageKeys.journal(key)] : key)),
    );
  }

  private async removeAsset({ name: sha256, usedAt }: Unused): Promise<void> {
    await this.db.$transaction(async (tx) => {
      await takeLock(tx, Lock.asset, sha256);
      const rows = await tx.$queryRaw<
        { usedAt: Date }[]
      >`SELECT "usedAt" FROM "Asset" WHERE "sha256" = ${sha256} FOR UPDATE`;
      if (rows.some((row) => row.usedAt > usedAt)) return;
      await tx.asset.deleteMany({ where: { sha256 } });
      await this.storage.delete(storageKeys.asset(sha256));
    });
  }

  /** Old indexes, and what was stored by a process that died before it could say so. */
  private async removeStrays(oldest: Date): Promise<void> {
    for await (const { key, modifiedAt } of this.storage.list(storageKeys.indexes))
      if (modifiedAt < oldest) await this.storage.delete(key);
    const known = new Set(
      (await this.db.asset.findMany({ select: { sha256: true } })).map(({ sha256 }) => storageKeys.asset(sha256)),
    );
    const settled = Math.min(oldest.getTime(), Date.now() - FRESH_MILLISECONDS);
    for await (const { key, modifiedAt } of this.storage.list(storageKeys.asset("")))
      if (modifiedAt.getTime() < settled && !known.has(key)) await this.storage.delete(key);
    const jobs = new Set<string>();
    for (const prefix of ["parts/", "jobs/"])
      for await (const { key } of this.storage.list(prefix)) jobs.add(/^\w+\/([0-9a-f-]{36})\//.exec(key)?.[1] ?? "");
    jobs.delete("");
    for (const jobId of jobs) await this.tidier.tidy(jobId);
  }
}

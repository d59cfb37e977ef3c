import type { JobState, Lane } from "@framefarm/contracts";
import type { Database } from "../database.ts";
import { ACTIVE_STATES } from "../jobs/job-change.ts";
import { ALIVE, AVAILABLE } from "../scheduling/crews.ts";

/** The sums over the store read all of its rows. */
const STORE_MILLISECONDS = 60_000;

interface Work {
  readonly lane: Lane;
  readonly unfinished: number;
  readonly active: number;
  readonly starving: number;
  readonly starvedSeconds: number;
  readonly waitedSeconds: number;
}

interface StoreBytes {
  readonly assets: number;
  readonly parts: number;
  readonly results: number;
}

export interface FarmCounts {
  readonly jobs: readonly { state: JobState; count: number }[];
  readonly work: readonly Work[];
  readonly agents: readonly { role: string; standing: string; count: number }[];
  readonly webhooks: { readonly fresh: number; readonly retrying: number };
  readonly store: StoreBytes;
}

/** Counts the whole farm in the database. Chunks that wait are taken from their jobs' totals. */
export class Census {
  private underWay: Promise<FarmCounts> | undefined;
  private store: { readonly bytes: StoreBytes; readonly at: number } | undefined;

  constructor(private readonly db: Database) {}

  /** Callers share a count that is under way, so scrapes never pile up on a slow database. */
  take(): Promise<FarmCounts> {
    this.underWay ??= this.count().finally(() => {
      this.underWay = undefined;
    });
    return this.underWay;
  }

  private async count(): Promise<FarmCounts> {
    const jobs = await this.db.$queryRaw<FarmCounts["jobs"]>`
      SELECT "state"::text, count(*)::int AS "count" FROM "Job" GROUP BY "Job"."state"`;
    const agents = await this.db.$queryRaw<FarmCounts["agents"]>`
      SELECT "role", count(*)::int AS "count", CASE WHEN ${AVAILABLE} THEN 'available' WHEN NOT (${ALIVE}) THEN 'silent'
        WHEN "draining" THEN 'draining' ELSE 'aside' END AS "standing"
      FROM "Agent" GROUP BY 1, 3`;
    const [webhooks] = await this.db.$queryRaw<[FarmCounts["webhooks"]]>`
      SELECT count(*) FILTER (WHERE "tries" <= 1)::int AS "fresh", count(*) FILTER (WHERE "tries" > 1)::int AS "retrying"
      FROM "Delivery"`;
    return { jobs, agents, webhooks, work: await this.work(), store: await this.storeBytes() };
  }

  /** A job has tasks in one lane at a time. */
  private work(): Promise<Work[]> {
    return this.db.$queryRaw<Work[]>`
      SELECT CASE "state" WHEN 'planning' THEN 'probe' WHEN 'stitching' THEN 'stitch' ELSE 'render' END AS "lane",
        sum(CASE WHEN "state" IN ('planning', 'stitching') THEN 1 ELSE "chunksTotal" - "chunksDone" + (
          SELECT count(*) FILTER (WHERE t."state" <> 'done') FROM "Task" t
          WHERE t."jobId" = j."id" AND t."kind" = 'sound' AND t."index" = 0) END)::float8 AS "unfinished",
        coalesce(sum("running"), 0)::float8 AS "active",
        count("waitingFor")::int AS "starving",
        coalesce(date_part('epoch', now() - min("waitingSince")), 0) AS "starvedSeconds",
        coalesce(date_part('epoch', now() - min(coalesce("servedAt", "createdAt")) FILTER (WHERE "running" IS NULL)), 0) AS "waitedSeconds"
      FROM "Job" j
      LEFT JOIN (SELECT "jobId", count(*) AS "running" FROM "Task" WHERE "state" = 'running' GROUP BY 1) r ON r."jobId" = j."id"
      WHERE "state" = ANY(${ACTIVE_STATES}::"JobState"[]) GROUP BY 1`;
  }

  private async storeBytes(): Promise<StoreBytes> {
    if (this.store && performance.now() - this.store.at < STORE_MILLISECONDS) return this.store.bytes;
    const [bytes] = await this.db.$queryRaw<[StoreBytes]>`
      SELECT (SELECT coalesce(sum("bytes"), 0) FROM (SELECT max("bytes") AS "bytes" FROM "Asset" GROUP BY "sha256") a)::float8 AS "assets",
        (SELECT coalesce(sum("bytes"), 0) FROM "StoredPart")::float8 AS "parts",
        (SELECT coalesce(sum("resultBytes"), 0) FROM "Job")::float8 AS "results"`;
    this.store = { bytes, at: performance.now() };
    return bytes;
  }
}

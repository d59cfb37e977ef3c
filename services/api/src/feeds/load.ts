import { Load } from "@framefarm/contracts";
import type { Database } from "../database.ts";
import { ACTIVE_STATES } from "../jobs/job-change.ts";
import { ALIVE, AVAILABLE } from "../scheduling/crews.ts";

const SAMPLE_SECONDS = 15;
export const HISTORY_MINUTES = 24 * 60;
/** Three hours of samples. A longer history keeps the busiest of each few. */
const MOST_SAMPLES = 720;

const slotStart = (time: number): Date => new Date(time - (time % (SAMPLE_SECONDS * 1000)));

interface Counts extends Pick<Load, "active" | "workers" | "availableWorkers" | "busyWorkers" | "stitchers" | "speed"> {
  readonly unfinished: number;
  readonly unfinishedStitches: number;
  readonly activeStitches: number;
}

/** How much work the farm has, now and over the last day. */
export class LoadGauge {
  /** `previews` counts those in flight or recently asked for, at all replicas. They are no tasks, yet need a worker. */
  constructor(
    private readonly db: Database,
    private readonly previews: () => Promise<number> = async () => 0,
  ) {}

  async now(): Promise<Load> {
    const [counts, previews] = await Promise.all([this.count(), this.previews()]);
    const { unfinished, active, unfinishedStitches, activeStitches, ...agents } = counts;
    return {
      at: new Date().toISOString(),
      waiting: unfinished - active,
      active,
      previews,
      outstanding: unfinished + previews,
      stitches: {
        waiting: unfinishedStitches - activeStitches,
        active: activeStitches,
        outstanding: unfinishedStitches,
      },
      ...agents,
    };
  }

  /** Oldest first. */
  async history(minutes: number): Promise<Load[]> {
    const seconds = SAMPLE_SECONDS * Math.ceil((minutes * 60) / SAMPLE_SECONDS / MOST_SAMPLES);
    const rows = await this.db.$queryRaw<{ load: unknown }[]>`
      SELECT DISTINCT ON ("period") floor(extract(epoch FROM "at") / ${seconds}::int)::float8 AS "period", "load"
      FROM "LoadSample" WHERE "at" > now() - make_interval(mins => ${minutes})
      ORDER BY "period", ("load" -> 'outstanding')::int DESC, "at" DESC`;
    return rows.map(({ load }) => Load.parse(load));
  }

  /** Every replica calls this several times in each period, and the first writes its sample. */
  async sample(): Promise<void> {
    const at = slotStart(Date.now());
    if (await this.db.loadSample.count({ where: { at } })) return;
    const load = { ...(await this.now()), at: at.toISOString() };
    await this.db.loadSample.createMany({ data: { at, load }, skipDuplicates: true });
    await this.db.loadSample.deleteMany({ where: { at: { lt: new Date(at.getTime() - HISTORY_MINUTES * 60_000) } } });
  }

  /** Chunks that wait are taken from their jobs' totals, so the cost does not grow with them. */
  private async count(): Promise<Counts> {
    const [counts] = await this.db.$queryRaw<[Counts]>`
      WITH "jobs" AS (
        SELECT "id", "state", "speed", "chunksTotal" - "chunksDone" AS "chunksLeft"
        FROM "Job" WHERE "state" = ANY(${ACTIVE_STATES}::"JobState"[])
      ), "single" AS (
        SELECT t."kind" FROM "jobs" j CROSS JOIN LATERAL (
          SELECT "kind", "state" FROM "Task" WHERE "jobId" = j."id" AND "kind" IN ('probe', 'sound', 'stitch') AND "index" = 0 OFFSET 0) t
        WHERE t."state" IN ('waiting', 'queued', 'running')
      )
      SELECT * FROM (
        SELECT (coalesce(sum("chunksLeft"), 0) + (SELECT count(*) FROM "single" WHERE "kind" <> 'stitch'))::float8 AS "unfinished",
          (SELECT count(*) FROM "single" WHERE "kind" = 'stitch')::int AS "unfinishedStitches",
          coalesce(sum("speed") FILTER (WHERE "state" = 'rendering'), 0) AS "speed"
        FROM "jobs") j, (
        SELECT count(*) FILTER (WHERE "kind" <> 'stitch')::int AS "active", count(*) FILTER (WHERE "kind" = 'stitch')::int AS "activeStitches"
        FROM "Task" WHERE "state" = 'running' AND ("jobId" IN (SELECT "id" FROM "jobs")) IS TRUE) t, (
        SELECT count(*) FILTER (WHERE "role" = 'worker')::int AS "workers",
          count(*) FILTER (WHERE "role" = 'worker' AND ${AVAILABLE})::int AS "availableWorkers",
          count(*) FILTER (WHERE "role" = 'worker' AND "id" IN (SELECT "agentId" FROM "Attempt" WHERE "state" = 'running'))::int AS "busyWorkers",
          count(*) FILTER (WHERE "role" = 'stitcher')::int AS "stitchers"
        FROM "Agent" WHERE ${ALIVE}) g`;
    return counts;
  }
}

import type { Job } from "@framefarm/contracts";
import type { Database } from "../database.ts";
import { BULKY_COLUMNS, jobView } from "../jobs/job-view.ts";

/** How long the database remembers that a job changed. */
const TOUCH_MILLISECONDS = 600_000;
/** A mark is good for this long: the rest is for the transaction that made the change. */
const MARK_MILLISECONDS = TOUCH_MILLISECONDS / 2;
const JOBS_A_READ = 1000;

/** A moment in the history of the database. */
export interface Mark {
  /** Which transactions had committed. A time or a counter would pass over one that began early and commits late. */
  readonly snapshot: string;
  /** By job, the frames done of its running chunks. Heartbeats change these without touching the job. */
  readonly progress: ReadonlyMap<string, number>;
  readonly takenAt: number;
}

export interface ChangedJob {
  readonly id: string;
  readonly ownerId: string;
  /** Undefined if it has been deleted. */
  readonly job: Job | undefined;
}

interface Poll {
  readonly snapshot: string;
  readonly touched: [id: string, ownerId: string][];
  readonly progress: [id: string, frames: number][];
}

export const isStale = ({ takenAt }: Mark): boolean => Date.now() - takenAt > MARK_MILLISECONDS;

/** Finds the jobs that any replica has changed, from the rows that a trigger leaves in "JobTouch". */
export class JobChanges {
  constructor(private readonly db: Database) {}

  async mark(): Promise<Mark> {
    return markOf(await this.poll(null));
  }

  async since(earlier: Mark): Promise<{ mark: Mark; changed: ChangedJob[] }> {
    const poll = await this.poll(earlier.snapshot);
    const mark = markOf(poll);
    const touched = new Map(poll.touched);
    const advanced = [...mark.progress.keys(), ...earlier.progress.keys()].filter(
      (id) => (mark.progress.get(id) ?? 0) !== (earlier.progress.get(id) ?? 0),
    );
    const ids = [...new Set([...touched.keys(), ...advanced])];
    const changed: ChangedJob[] = [];
    for (let first = 0; first < ids.length; first += JOBS_A_READ) {
      const where = { id: { in: ids.slice(first, first + JOBS_A_READ) } };
      for (const row of await this.db.job.findMany({ where, omit: BULKY_COLUMNS, orderBy: { serial: "asc" } })) {
        changed.push({ id: row.id, ownerId: row.ownerId, job: jobView(row, mark.progress.get(row.id) ?? 0) });
        touched.delete(row.id);
      }
    }
    for (const [id, ownerId] of touched) changed.push({ id, ownerId, job: undefined });
    return { mark, changed };
  }

  /** Rows that are being changed are skipped, which rules out a deadlock. */
  async forgetOld(): Promise<void> {
    await this.db.$executeRaw`
      DELETE FROM "JobTouch" WHERE "jobId" IN (
        SELECT "jobId" FROM "JobTouch" WHERE "at" < now() - make_interval(secs => ${TOUCH_MILLISECONDS / 1000})
        FOR UPDATE SKIP LOCKED)`;
  }

  private async poll(snapshot: string | null): Promise<Poll> {
    // A database that was restored from a dump has rows from transactions that seem to lie in the future.
    const [poll] = await this.db.$queryRaw<[Poll]>`
      WITH s AS MATERIALIZED (SELECT ${snapshot}::text::pg_snapshot AS "then", pg_current_snapshot() AS "now")
      SELECT "now"::text AS "snapshot", (
        SELECT coalesce(json_agg(json_build_array("jobId", "ownerId") ORDER BY "transaction"), '[]') FROM "JobTouch"
        WHERE "transaction" >= (SELECT pg_snapshot_xmin("then")::text::bigint FROM s)
          AND NOT pg_visible_in_snapshot("transaction"::text::xid8, "then")
          AND pg_visible_in_snapshot("transaction"::text::xid8, "now")) AS "touched", (
        SELECT coalesce(json_agg(json_build_array("jobId", "frames")), '[]') FROM (
          SELECT "jobId", sum("framesDone") AS "frames" FROM "Attempt"
          WHERE "state" = 'running' AND "kind" = 'chunk' AND NOT "backup" GROUP BY 1) a) AS "progress"
      FROM s`;
    return poll;
  }
}

function markOf({ snapshot, progress }: Poll): Mark {
  return { snapshot, progress: new Map(progress), takenAt: Date.now() };
}

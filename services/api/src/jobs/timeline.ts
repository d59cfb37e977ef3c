// A job's chunks and attempts, summed in the database so that the answer's size does not grow with them.

import type { Job, Timeline, TimelineBucket, TimelineSpan } from "@framefarm/contracts";
import type { Database } from "../database.ts";

const MOST_LANES = 200;
/** Up to so many attempts are shown singly. More are merged into about so many spans. */
const MOST_SPANS = 2000;

interface SpanRow extends Omit<TimelineSpan, "startedAt" | "finishedAt"> {
  readonly worker: string;
  readonly agents: number;
  readonly startedAt: Date;
  readonly finishedAt: Date | null;
}

export async function readTimeline(db: Database, job: Job, mostBuckets: number): Promise<Timeline> {
  const chunksPerBucket = Math.max(1, Math.ceil(job.chunks.total / mostBuckets));
  const [buckets, spans] = await Promise.all([readBuckets(db, job, chunksPerBucket), readSpans(db, job.id)]);
  const lanes = new Map<string, TimelineSpan[]>();
  for (const { worker, agents: _, startedAt, finishedAt, ...span } of spans) {
    const lane = lanes.get(worker) ?? [];
    lane.push({ ...span, startedAt: startedAt.toISOString(), finishedAt: finishedAt?.toISOString() ?? null });
    lanes.set(worker, lane);
  }
  return {
    at: new Date().toISOString(),
    frames: job.frames.total,
    chunks: job.chunks.total,
    chunksPerBucket,
    buckets,
    lanes: [...lanes].map(([worker, spans]) => ({ worker, spans })),
    lanesLeftOut: (spans[0]?.agents ?? 0) - lanes.size,
  };
}

/** The job may have been planned since it was read, so its total bounds the chunks. */
async function readBuckets(db: Database, { id, chunks }: Job, size: number): Promise<TimelineBucket[]> {
  return db.$queryRaw<TimelineBucket[]>`
    WITH "progress" AS MATERIALIZED (
      SELECT jsonb_object_agg("index", "frames") AS "byIndex" FROM (
        SELECT "index", max("framesDone") AS "frames" FROM "Attempt"
        WHERE "state" = 'running' AND "jobId" = ${id}::uuid AND "kind" = 'chunk' GROUP BY 1) a
    ), t AS (
      SELECT *, "endFrame" - "firstFrame" AS "frames", "state" = 'done' AND NOT "reused" AS "rendered"
      FROM "Task" WHERE "jobId" = ${id}::uuid AND "kind" = 'chunk' AND "index" < ${chunks.total}::int
    )
    SELECT min("index") AS "firstChunk", count(*)::int AS "chunks", min("firstFrame") AS "start", max("endFrame") AS "end",
      count(*) FILTER (WHERE "state" IN ('waiting', 'queued'))::int AS "waiting",
      count(*) FILTER (WHERE "state" = 'running')::int AS "rendering",
      count(*) FILTER (WHERE "rendered")::int AS "rendered",
      count(*) FILTER (WHERE "state" = 'done' AND "reused")::int AS "reused",
      count(*) FILTER (WHERE "state" = 'failed')::int AS "failed",
      count(*) FILTER (WHERE "attempt" > 1)::int AS "retried",
      sum(CASE "state" WHEN 'done' THEN "frames"
        WHEN 'running' THEN least("frames", coalesce(((SELECT "byIndex" FROM "progress") -> "index"::text)::int, 0))
        ELSE 0 END)::int AS "framesDone",
      coalesce(sum("bytes") FILTER (WHERE "state" = 'done'), 0)::float8 AS "bytes",
      coalesce(sum("frames") FILTER (WHERE "state" = 'done'), 0)::int AS "storedFrames",
      coalesce(extract(epoch FROM sum("finishedAt" - "startedAt") FILTER (WHERE "rendered")), 0)::float8 AS "seconds",
      coalesce(sum("frames") FILTER (WHERE "rendered"), 0)::int AS "renderedFrames"
    FROM t GROUP BY "index" / ${size}::int ORDER BY 1`;
}

/**
 * Each lane is cut into equal periods, and attempts that start in the same one are merged. There are no joins, as the
 * planner's statistics know nothing of a new job, and it would choose nested loops.
 */
async function readSpans(db: Database, id: string): Promise<SpanRow[]> {
  return db.$queryRaw<SpanRow[]>`
    WITH a AS MATERIALIZED (
      SELECT "id", "agentId", "kind", "index", "state", "backup", "startedAt", "finishedAt" FROM "Attempt"
      WHERE "jobId" = ${id}::uuid AND "state" <> 'queued' AND "agentId" IS NOT NULL AND "startedAt" IS NOT NULL
    ), "agents" AS (
      SELECT "agentId", count(*) AS "attempts", min("startedAt") AS "first", max("startedAt") AS "last" FROM a GROUP BY 1
    ), "whole" AS MATERIALIZED (
      SELECT count(*)::int AS "agents", sum("attempts") <= ${MOST_SPANS}::int AS "few", min("first") AS "first",
        (date_part('epoch', max("last") - min("first")) + 0.001)
          / (${MOST_SPANS}::int / least(greatest(count(*), 1), ${MOST_LANES}::int)) AS "period"
      FROM "agents"
    )
    SELECT "agentId" AS "worker", (SELECT "agents" FROM "whole"), "kind"::text, count(*)::int AS "attempts",
      CASE WHEN bool_or("state" = 'running') THEN 'running' WHEN bool_or("state" = 'failed') THEN 'failed'
        WHEN bool_or("state" = 'done') THEN 'done' ELSE 'dropped' END AS "state",
      min("index") AS "firstIndex", max("index") AS "lastIndex", bool_and("backup") AS "backup", min("startedAt") AS "startedAt",
      CASE WHEN NOT bool_or("state" = 'running') THEN max("finishedAt") END AS "finishedAt"
    FROM a
    WHERE ("agentId" IN (SELECT "agentId" FROM "agents" ORDER BY "attempts" DESC, "agentId" LIMIT ${MOST_LANES}::int)) IS TRUE
    GROUP BY "agentId", a."kind", CASE WHEN (SELECT "few" FROM "whole") THEN "id"
      ELSE floor(date_part('epoch', "startedAt" - (SELECT "first" FROM "whole")) / (SELECT "period" FROM "whole")) END
    ORDER BY min("startedAt"), min("id")`;
}

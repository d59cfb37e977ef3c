import type { TaskId } from "@framefarm/contracts";
import type { Transaction } from "../database.ts";

/** Starting a chunk elsewhere costs about this much. */
const START_SECONDS = 2;
/** A copy must promise to be this much quicker, as estimates are rough. */
const MARGIN = 1.5;

interface Lone extends TaskId {
  readonly seconds: number;
  readonly frames: number;
  readonly framesDone: number;
  /** What it should take, going by its job's finished chunks. */
  readonly usualSeconds: number;
}

/** The chunks of these jobs that a fresh copy would probably finish first. Each gets one copy at most. */
export async function findStragglers(tx: Transaction, jobIds: string[]): Promise<(TaskId & { backup: true })[]> {
  const lone = await tx.$queryRaw<Lone[]>`
    SELECT "jobId", "kind", "index", a."framesDone", t."endFrame" - t."firstFrame" AS "frames",
      extract(epoch FROM now() - a."startedAt")::float8 AS "seconds", t."cost" * j."spentSeconds" / j."spentCost" AS "usualSeconds"
    FROM "Attempt" a JOIN "Task" t USING ("jobId", "kind", "index") JOIN "Job" j ON j."id" = "jobId"
    WHERE a."state" = 'running' AND "jobId" = ANY(${jobIds}::uuid[]) AND "kind" = 'chunk' AND j."spentCost" > 0
      AND a."startedAt" < now() - make_interval(secs => ${START_SECONDS}) AND NOT EXISTS (
        SELECT FROM "Attempt" b WHERE (b."jobId", b."kind", b."index") = (a."jobId", a."kind", a."index") AND b."backup")`;
  return lone.filter(straggles).map(({ jobId, kind, index }) => ({ jobId, kind, index, backup: true }));
}

function straggles({ seconds, frames, framesDone, usualSeconds }: Lone): boolean {
  const copySeconds = MARGIN * usualSeconds + START_SECONDS;
  const secondsLeft = (seconds * (frames - framesDone)) / Math.max(framesDone, 1);
  // One that has all its frames may hang in its encoder or its upload.
  return seconds > copySeconds && (secondsLeft > copySeconds || seconds > 3 * copySeconds);
}

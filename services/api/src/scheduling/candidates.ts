// What the scheduler reads of jobs and tasks. The rows that it gets grow with the agents, not with what is waiting.

import type { Lane, TaskId } from "@framefarm/contracts";
import { Prisma, type Transaction } from "../database.ts";
import { ACTIVE_STATES } from "../jobs/job-change.ts";
import { type Demands, laneOf } from "./crews.ts";

export interface Candidate extends Demands {
  readonly id: string;
  readonly ownerId: string;
  readonly priority: number;
  readonly serial: number;
  readonly chunksLeft: number;
  /** The latest of the jobs that it stands for. */
  readonly servedAt: Date | null;
  /** It has a task that could start now. */
  readonly ready: boolean;
}

const READY = Prisma.sql`t."state" = 'waiting' AND (t."notBefore" IS NULL OR t."notBefore" <= now())`;

/**
 * The jobs of a lane that have open attempts (`busy`), and the others that could win one of `room` agents: among those
 * of one owner with the same demands, only the first `room` in the order of `shareOut` can.
 */
export function candidates(tx: Transaction, lane: Lane, room: number, busy: readonly string[]): Promise<Candidate[]> {
  const states = ACTIVE_STATES.filter((state) => laneOf(state) === lane);
  const ready = (id: Prisma.Sql): Prisma.Sql =>
    Prisma.sql`(SELECT "rank" FROM "Task" t WHERE t."jobId" = ${id} AND ${READY} ORDER BY "rank" LIMIT 1) IS NOT NULL`;
  return tx.$queryRaw<Candidate[]>`
    WITH "alike" AS (
      SELECT max("servedAt") AS "servedAt", array_agg("id" ORDER BY "priority" DESC, "chunksTotal" - "chunksDone", "serial") AS "ids"
      FROM "Job" WHERE "state" = ANY(${states}::"JobState"[]) AND "id" <> ALL(${busy}::uuid[])
      GROUP BY "ownerId", "needs"::text COLLATE "C", "pinned"::text COLLATE "C", "memoryMb"
    ), "chosen" AS (
      SELECT f."id", "servedAt", true AS "ready" FROM "alike" CROSS JOIN LATERAL (
        SELECT u."id" FROM unnest("ids") u("id") WHERE ${ready(Prisma.sql`u."id"`)} LIMIT ${room}::int) f
      UNION ALL
      SELECT b."id", NULL, ${ready(Prisma.sql`b."id"`)} FROM unnest(${busy}::uuid[]) b("id")
    )
    SELECT j."id", "ownerId", "priority", "serial"::float8, "state", "needs", "pinned", "memoryMb", c."ready",
      coalesce(c."servedAt", j."servedAt") AS "servedAt", "chunksTotal" - "chunksDone" AS "chunksLeft"
    FROM "chosen" c CROSS JOIN LATERAL (SELECT * FROM "Job" WHERE "id" = c."id" LIMIT 1) j
    WHERE "state" = ANY(${states}::"JobState"[])`;
}

/** For each job, up to so many of the tasks that could start now, in the order in which they should. */
export async function nextTasks(tx: Transaction, counts: ReadonlyMap<string, number>): Promise<Map<string, TaskId[]>> {
  const rows = await tx.$queryRaw<{ id: string; tasks: TaskId[] }[]>`
    SELECT c."id", (SELECT coalesce(json_agg(t), '[]') FROM (
      SELECT "jobId", "kind", "index" FROM "Task" t WHERE "jobId" = c."id" AND ${READY} ORDER BY "rank" LIMIT c."count") t) AS "tasks"
    FROM unnest(${[...counts.keys()]}::uuid[], ${[...counts.values()]}::int[]) c("id", "count")`;
  return new Map(rows.map(({ id, tasks }) => [id, tasks]));
}

import { type AttemptId, LANE_OF, type Lane, queueName, type TaskId, type TaskKind } from "@framefarm/contracts";
import { type Database, Lock, type Transaction, takeLock } from "../database.ts";
import { ACTIVE_STATES } from "../jobs/job-change.ts";
import { AVAILABLE, availableCrews, type Crew, crewsFor, type Demands, laneOf } from "./crews.ts";
import type { Dispatcher } from "./dispatcher.ts";
import { type Contender, type OwnerUse, type Placement, shareOut } from "./fair-share.ts";
import { findStragglers } from "./stragglers.ts";

const LANES_OF: Readonly<Record<string, readonly Lane[]>> = { worker: ["probe", "render"], stitcher: ["stitch"] };

interface OpenAttempts {
  readonly jobId: string;
  readonly kind: TaskKind;
  readonly queue: string;
  readonly open: number;
  /** Those that keep an available agent busy, or soon will. */
  readonly occupying: number;
}

interface ActiveJob extends Demands {
  readonly id: string;
  readonly ownerId: string;
  readonly priority: number;
  readonly serial: number;
  readonly chunksLeft: number;
  readonly servedAt: Date | null;
  readonly tasks: readonly TaskId[];
}

type Wanted = TaskId & { readonly backup?: true };

/**
 * Queues one task for each idle agent, and no more. So each choice is made at the last moment, and priorities, pauses
 * and cancels need change nothing on the queues. Replicas take turns.
 */
export class Scheduler {
  constructor(
    private readonly db: Database,
    private readonly dispatcher: Dispatcher,
  ) {}

  async schedule(): Promise<void> {
    const attempts = await this.db.$transaction(async (tx) => {
      await takeLock(tx, Lock.scheduling);
      const placements = await place(tx);
      return placements.length > 0 ? enqueue(tx, placements) : [];
    });
    await this.dispatcher.dispatch(attempts);
  }
}

async function place(tx: Transaction): Promise<Placement<Wanted>[]> {
  // Plain workers first, to leave those with tags and plugins to the jobs that need them.
  const crews = (await availableCrews(tx)).sort((a, b) => a.offers.length - b.offers.length || a.memoryMb - b.memoryMb);
  const open = await tx.$queryRaw<OpenAttempts[]>`
    SELECT "jobId", "kind", "queue", count(*)::int AS "open",
      count(*) FILTER (WHERE "state" = 'queued' OR "agentId" IN (SELECT "id" FROM "Agent" WHERE ${AVAILABLE}))::int AS "occupying"
    FROM "Attempt" WHERE "state" IN ('queued', 'running') GROUP BY 1, 2, 3`;
  const idle = new Map(
    crews.flatMap(({ role, name, size }) => (LANES_OF[role] ?? []).map((lane) => [queueName(lane, name), size])),
  );
  for (const { queue, occupying } of open) idle.set(queue, (idle.get(queue) ?? 0) - occupying);
  const room = (lane: Lane): number =>
    crews.reduce((sum, { name }) => sum + Math.max(0, idle.get(queueName(lane, name)) ?? 0), 0);

  const jobs = await activeJobs(tx, room("render"));
  const placements: Placement<Wanted>[] = [];
  for (const lane of ["probe", "render", "stitch"] as const) {
    if (room(lane) === 0) continue;
    const inLane = jobs.filter(({ state }) => laneOf(state) === lane);
    const busy = open.filter(({ kind }) => LANE_OF[kind] === lane);
    placements.push(...shareOut<Wanted>(...contest(inLane, busy, crews), idle));
    const ending = inLane.filter(({ state, tasks }) => state === "rendering" && tasks.length === 0);
    if (ending.length === 0 || room(lane) === 0) continue;
    const stragglers = await findStragglers(
      tx,
      ending.map(({ id }) => id),
    );
    const backups = ending.map((job) => ({ ...job, tasks: stragglers.filter(({ jobId }) => jobId === job.id) }));
    placements.push(...shareOut<Wanted>(...contest(backups, busy, crews), idle));
  }
  return placements;
}

/** Each with its first waiting tasks: one probe or stitch, or up to `renders` others. */
function activeJobs(tx: Transaction, renders: number): Promise<ActiveJob[]> {
  return tx.$queryRaw<ActiveJob[]>`
    SELECT "id", "ownerId", "priority", "serial"::float8, "state", "needs", "pinned", "memoryMb", "servedAt",
      "chunksTotal" - "chunksDone" AS "chunksLeft",
      (SELECT coalesce(json_agg(t), '[]') FROM (
        SELECT "jobId", "kind", "index" FROM "Task"
        WHERE "jobId" = j."id" AND "state" = 'waiting' AND ("notBefore" IS NULL OR "notBefore" <= now())
        ORDER BY "rank" LIMIT greatest(${renders}::int, 1)) t) AS "tasks"
    FROM "Job" j
    WHERE "state" = ANY(${ACTIVE_STATES}::"JobState"[]) AND (${renders}::int > 0 OR "state" IN ('planning', 'stitching'))`;
}

function contest(
  jobs: readonly ActiveJob[],
  open: readonly OpenAttempts[],
  crews: readonly Crew[],
): [Contender<Wanted>[], Map<string, OwnerUse>] {
  const counts = new Map<string, number>();
  for (const { jobId, open: count } of open) counts.set(jobId, (counts.get(jobId) ?? 0) + count);
  const owners = new Map<string, OwnerUse>();
  const contenders = jobs.map((job) => {
    const own = counts.get(job.id) ?? 0;
    const { open = 0, servedAt = 0 } = owners.get(job.ownerId) ?? {};
    owners.set(job.ownerId, { open: open + own, servedAt: Math.max(servedAt, job.servedAt?.getTime() ?? 0) });
    return { ...job, open: own, queues: crewsFor(job, crews).map(({ name }) => queueName(laneOf(job.state), name)) };
  });
  return [contenders, owners];
}

/** Takes no job's lock, and skips a task that is being changed. The claim checks that the attempt is still wanted. */
async function enqueue(
  tx: Transaction,
  placements: readonly Placement<Wanted>[],
): Promise<(AttemptId & { queue: string })[]> {
  const wanted = placements.map(({ task, queue }) => ({ backup: false, ...task, queue }));
  const rows = await tx.$queryRaw<(TaskId & { number: number; queue: string })[]>`
    WITH "free" AS (
      SELECT w.* FROM json_to_recordset(${JSON.stringify(wanted)}::json)
        AS w("jobId" uuid, "kind" "TaskKind", "index" int, "queue" text, "backup" bool)
      CROSS JOIN LATERAL (
        SELECT "state" FROM "Task" t WHERE (t."jobId", t."kind", t."index") = (w."jobId", w."kind", w."index")
        FOR NO KEY UPDATE SKIP LOCKED) t
      WHERE t."state" = CASE WHEN w."backup" THEN 'running' ELSE 'waiting' END::"TaskState"
    ), "marked" AS (
      UPDATE "Task" t SET "state" = 'queued' FROM "free" w
      WHERE (t."jobId", t."kind", t."index") = (w."jobId", w."kind", w."index") AND NOT w."backup"
    )
    INSERT INTO "Attempt" ("jobId", "kind", "index", "queue", "backup") SELECT * FROM "free"
    RETURNING "id"::float8 AS "number", "jobId", "kind", "index", "queue"`;
  return rows.map(({ number, queue, ...task }) => ({ task, number, queue }));
}

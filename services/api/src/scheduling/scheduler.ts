import { type AttemptId, LANE_OF, type Lane, queueName, type TaskId, type TaskKind } from "@framefarm/contracts";
import { type Database, Lock, type Transaction, takeLock } from "../database.ts";
import { type Candidate, candidates, nextTasks } from "./candidates.ts";
import { AVAILABLE, availableCrews, type Crew, crewsFor, laneOf } from "./crews.ts";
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

type Wanted = TaskId & { readonly backup?: true };

/** Every report wakes the scheduler. Resting makes a round serve many of them, and leaves the lock to other replicas. */
export const restAfterRound = (milliseconds: number): number => Math.min(Math.max(2 * milliseconds, 25), 100);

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

  const placements: Placement<Wanted>[] = [];
  for (const lane of ["probe", "render", "stitch"] as const) {
    if (room(lane) === 0) continue;
    const busy = open.filter(({ kind }) => LANE_OF[kind] === lane);
    const jobs = await candidates(tx, lane, room(lane), [...new Set(busy.map(({ jobId }) => jobId))]);
    const shared = await shareTasks(tx, jobs, busy, crews, idle, room(lane));
    for (const { queue } of shared) idle.set(queue, (idle.get(queue) ?? 0) - 1);
    placements.push(...shared);
    const ending = jobs.filter(({ state, ready }) => state === "rendering" && !ready);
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

/**
 * Shares the agents out before it reads any task, and then reads only those that were won. If a job turns out to have
 * fewer, it shares again.
 */
async function shareTasks(
  tx: Transaction,
  jobs: readonly Candidate[],
  busy: readonly OpenAttempts[],
  crews: readonly Crew[],
  idle: ReadonlyMap<string, number>,
  room: number,
): Promise<Placement<TaskId>[]> {
  // Besides its chunks, a job has one task at most that is not done.
  const most = new Map(jobs.map(({ id, ready, chunksLeft }) => [id, ready ? Math.min(room, chunksLeft + 1) : 0]));
  for (;;) {
    const bids = jobs.map((job) => ({ ...job, tasks: new Array<string>(most.get(job.id) ?? 0).fill(job.id) }));
    const won = shareOut(...contest(bids, busy, crews), new Map(idle));
    if (won.length === 0) return [];
    const counts = new Map<string, number>();
    for (const { task: id } of won) counts.set(id, (counts.get(id) ?? 0) + 1);
    const tasks = await nextTasks(tx, counts);
    const short = [...tasks].filter(([id, { length }]) => length < (counts.get(id) ?? 0));
    for (const [id, { length }] of short) most.set(id, length);
    if (short.length > 0) continue;
    return won.flatMap(({ task: id, queue }) => {
      const task = tasks.get(id)?.shift();
      return task ? { task, queue } : [];
    });
  }
}

function contest<Task>(
  jobs: readonly (Candidate & { readonly tasks: readonly Task[] })[],
  open: readonly OpenAttempts[],
  crews: readonly Crew[],
): [Contender<Task>[], Map<string, OwnerUse>] {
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

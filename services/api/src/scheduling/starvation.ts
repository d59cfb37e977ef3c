import type { ApiSettings } from "@framefarm/contracts";
import { replan } from "../control/planning.ts";
import { type Database, Prisma } from "../database.ts";
import { ACTIVE_STATES } from "../jobs/job-change.ts";
import type { JobStore } from "../jobs/job-store.ts";
import { availableCrews, crewsFor, type Demands, laneOf } from "./crews.ts";

type Patience = Pick<ApiSettings, "FRAMEFARM_WAIT_SECONDS" | "FRAMEFARM_REPLAN_SECONDS">;

/** Jobs that are alike in all that decides what they wait for. */
interface Group extends Demands {
  readonly waitingFor: string | null;
  readonly busy: boolean;
  /** Its entries are not claimed, though no agent has anything else to do. */
  readonly undelivered: boolean;
  /** The longest of any. */
  readonly secondsWaited: number;
}

const QUEUE = "a queue that the API and the agents can both reach";

const JOBS = Prisma.sql`
  SELECT "id", "state", "needs", "pinned", "memoryMb", "waitingFor",
    coalesce(date_part('epoch', now() - "waitingSince"), 0) AS "secondsWaited",
    "id" IN (SELECT "jobId" FROM "Attempt" WHERE "state" = 'running') AS "busy",
    "unclaimed" > 0 AND NOT EXISTS (SELECT FROM "Attempt" WHERE "state" = 'running') AS "undelivered"
  FROM "Job" WHERE "state" = ANY(${ACTIVE_STATES}::"JobState"[])`;

/** Says what a job is waiting for when no agent could take it, and does not let it wait for ever. */
export async function watchStarvation(db: Database, store: JobStore, patience: Patience): Promise<void> {
  const crews = await availableCrews(db);
  const groups = await db.$queryRaw<Group[]>`
    SELECT "state", "needs", "pinned", "memoryMb", "waitingFor", "busy", "undelivered",
      max("secondsWaited") AS "secondsWaited"
    FROM (${JOBS}) j GROUP BY 1, 2, 3, 4, 5, 6, 7`;
  for (const group of groups) {
    const able = group.busy || crewsFor(group, crews).length > 0;
    const served = able && !group.undelivered;
    const outdated = !able && crewsFor({ ...group, pinned: [] }, crews).length > 0;
    const waitingFor = served ? null : able ? QUEUE : describe(group, outdated);
    const limit = outdated ? patience.FRAMEFARM_REPLAN_SECONDS : patience.FRAMEFARM_WAIT_SECONDS;
    if (waitingFor === group.waitingFor && group.secondsWaited < limit) continue;
    const due = await db.$queryRaw<{ id: string }[]>`
      SELECT "id" FROM (${JOBS}) j
      WHERE ("state", "needs", "pinned", "memoryMb", "busy") = (${group.state}::"JobState", ${JSON.stringify(group.needs)}::jsonb,
          ${JSON.stringify(group.pinned)}::jsonb, ${group.memoryMb}::int, ${group.busy}::bool)
        AND "undelivered" = ${group.undelivered}::bool AND "waitingFor" IS NOT DISTINCT FROM ${group.waitingFor}::text
        AND (${waitingFor !== group.waitingFor}::bool OR "secondsWaited" >= ${limit}::float8)`;
    for (const { id } of due)
      await store.change(id, async (change) => {
        if (change.job.state !== group.state || change.job.waitingFor !== group.waitingFor) return;
        if (waitingFor !== group.waitingFor)
          return change.update({ waitingFor, waitingSince: served ? null : new Date() });
        if (outdated) return replan(change, `${waitingFor} is no longer alive`);
        const message = `waited ${limit} s for ${waitingFor}; start one, and retry the job`;
        return change.end("failed", { message });
      });
  }
}

function describe({ state, needs, pinned }: Demands, outdated: boolean): string {
  if (laneOf(state) === "stitch") return "a stitcher";
  const all = outdated ? [...needs, ...pinned] : needs;
  return all.length > 0 ? `a worker with ${all.join(" and ")}` : "a worker";
}

import type { ApiSettings } from "@framefarm/contracts";
import { replan } from "../control/planning.ts";
import type { Database } from "../database.ts";
import { ACTIVE_STATES } from "../jobs/job-change.ts";
import type { JobStore } from "../jobs/job-store.ts";
import { availableCrews, crewsFor, type Demands, laneOf } from "./crews.ts";

type Patience = Pick<ApiSettings, "FRAMEFARM_WAIT_SECONDS" | "FRAMEFARM_REPLAN_SECONDS">;

interface Candidate extends Demands {
  readonly id: string;
  readonly waitingFor: string | null;
  readonly secondsWaited: number | null;
  readonly busy: boolean;
}

/** Says what a job is waiting for when no agent could take it, and does not let it wait for ever. */
export async function watchStarvation(db: Database, store: JobStore, patience: Patience): Promise<void> {
  const crews = await availableCrews(db);
  const jobs = await db.$queryRaw<Candidate[]>`
    SELECT "id", "state", "needs", "pinned", "memoryMb", "waitingFor",
      extract(epoch FROM now() - "waitingSince")::float8 AS "secondsWaited",
      EXISTS (SELECT FROM "Attempt" WHERE "state" = 'running' AND "jobId" = "Job"."id") AS "busy"
    FROM "Job" WHERE "state" = ANY(${ACTIVE_STATES}::"JobState"[])`;
  for (const job of jobs) {
    const served = job.busy || crewsFor(job, crews).length > 0;
    const outdated = !served && crewsFor({ ...job, pinned: [] }, crews).length > 0;
    const waitingFor = served ? null : describe(job, outdated);
    const waited = job.secondsWaited ?? 0;
    const limit = outdated ? patience.FRAMEFARM_REPLAN_SECONDS : patience.FRAMEFARM_WAIT_SECONDS;
    if (waitingFor === job.waitingFor && waited < limit) continue;
    await store.change(job.id, async (change) => {
      if (change.job.state !== job.state || change.job.waitingFor !== job.waitingFor) return;
      if (waitingFor !== job.waitingFor) return change.update({ waitingFor, waitingSince: served ? null : new Date() });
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

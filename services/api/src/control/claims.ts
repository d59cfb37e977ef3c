import type { AttemptId, rpc } from "@framefarm/contracts";
import { Batcher } from "../batcher.ts";
import type { AttemptRow } from "../database.ts";
import type { JobChange } from "../jobs/job-change.ts";
import type { JobStore } from "../jobs/job-store.ts";
import { AVAILABLE } from "../scheduling/crews.ts";
import { Assignments, type ClaimedTask } from "./assignment.ts";
import { reuseParts, stitchWhenReady } from "./parts.ts";

interface Claim {
  readonly number: number;
  readonly agentId: string;
}

interface Found extends ClaimedTask, Pick<AttemptRow, "id" | "state" | "backup"> {
  readonly number: number;
  readonly agentId: string;
  /** Null unless the agent may take a task. */
  readonly leaseSeconds: number | null;
  readonly taskState: string | null;
  readonly partKey: string | null;
  readonly stored: boolean;
}

/** Starts the attempts that agents find on their queues. */
export class Claims {
  private readonly assignments = new Assignments();
  private readonly batcher: Batcher<Claim, rpc.Assignment | undefined>;

  constructor(store: JobStore) {
    this.batcher = new Batcher((claims, jobId) =>
      store.change(
        jobId,
        (change) => this.grant(change, claims),
        (granted) => granted.every(Boolean),
      ),
    );
  }

  /** Undefined if the attempt is not wanted. */
  claim({ task, number }: AttemptId, agentId: string): Promise<rpc.Assignment | undefined> {
    return this.batcher.add(task.jobId, { number, agentId });
  }

  private async grant(change: JobChange, claims: readonly Claim[]): Promise<(rpc.Assignment | undefined)[]> {
    const found = await find(change, claims);
    // Another job may have rendered the same since this one was planned.
    const stored = found.flatMap(({ stored, partKey, state }) =>
      stored && partKey && state === "queued" ? partKey : [],
    );
    if (stored.length > 0 && change.active && (await reuseParts(change, stored)) > 0) {
      await stitchWhenReady(change);
      return this.grant(change, claims);
    }
    const queued = found.filter(
      ({ state, id }, i) => state === "queued" && found.findIndex((one) => one.id === id) === i,
    );
    const wanted = ({ leaseSeconds, taskState }: Found): boolean =>
      change.active && leaseSeconds !== null && (taskState === "queued" || taskState === "running");
    await change.drop(queued.filter((one) => !wanted(one)));
    const started = queued.filter(wanted);
    if (started.length > 0) await start(change, started);

    // One that is running is its agent's own, asked for again because the answer was lost.
    const granted = [...started, ...found.filter(({ state }) => state === "running")];
    const answers: (rpc.Assignment | undefined)[] = [];
    for (const { number, agentId } of claims) {
      const task = granted.find((one) => one.number === number && one.agentId === agentId);
      answers.push(task && (await this.assignments.of(change, task, number)));
    }
    return answers;
  }
}

function find({ tx, job }: JobChange, claims: readonly Claim[]): Promise<Found[]> {
  return tx.$queryRaw<Found[]>`
    SELECT a."id", c."number"::float8, c."agentId", a."state", a."backup", a."kind", a."index",
      t."state" AS "taskState", t."firstFrame", t."endFrame", t."contentKey", t."partKey",
      (SELECT "leaseSeconds" FROM "Agent" g WHERE g."id" = c."agentId" AND ${AVAILABLE}) AS "leaseSeconds",
      (SELECT count(*) > 0 FROM "StoredPart" s WHERE s."partKey" = t."partKey") AS "stored"
    FROM json_to_recordset(${JSON.stringify(claims)}::json) AS c("number" bigint, "agentId" text)
    CROSS JOIN LATERAL (SELECT * FROM "Attempt" WHERE "id" = c."number" LIMIT 1) a
    LEFT JOIN LATERAL (SELECT * FROM "Task" t WHERE (t."jobId", t."kind", t."index") = (a."jobId", a."kind", a."index") LIMIT 1) t ON true
    WHERE a."jobId" = ${job.id}::uuid AND (a."state" = 'queued' OR (a."state" = 'running' AND a."agentId" = c."agentId"))`;
}

async function start(change: JobChange, attempts: readonly Found[]): Promise<void> {
  const rows = JSON.stringify(attempts.map(({ number, agentId, leaseSeconds }) => ({ number, agentId, leaseSeconds })));
  await change.tx.$executeRaw`
    WITH a AS (
      UPDATE "Attempt" SET "state" = 'running', "agentId" = c."agentId", "leaseSeconds" = c."leaseSeconds",
        "startedAt" = now(), "aliveAt" = now()
      FROM json_to_recordset(${rows}::json) AS c("number" bigint, "agentId" text, "leaseSeconds" float8)
      WHERE "id" = c."number" AND "id" = ANY(${attempts.map(({ number }) => number)}::bigint[])
      RETURNING "jobId", "kind", "index", c."agentId"
    )
    UPDATE "Task" t SET "state" = 'running', "attempt" = "attempt" + 1, "agentId" = a."agentId", "startedAt" = now()
    FROM a WHERE (t."jobId", t."kind", t."index") = (a."jobId", a."kind", a."index")`;
  const now = new Date();
  const { state, startedAt, framesDone, framesReused } = change.job;
  const first = {
    state: "rendering",
    startedAt: startedAt ?? now,
    speedAt: now,
    speedFrames: framesDone - framesReused,
  } as const;
  await change.update({
    unclaimed: 0,
    ...(state !== "planning" && { servedAt: now }),
    ...(state === "queued" && first),
  });
  for (const { backup, kind, index, agentId } of attempts) {
    if (backup)
      change.note("info", `chunk ${index} is slow; ${agentId} renders a copy`, { jobId: change.job.id, kind, index });
  }
}

// How chunks and sound come to be done, by a render or from the store, and undone.
//
// These statements take the job's id from their rows. Given it as a constant, the planner may read all of the job's
// tasks, as its statistics know nothing of a new job.

import { type rpc, storageKeys } from "@framefarm/contracts";
import { type AttemptRow, Prisma, type TaskRow } from "../database.ts";
import type { JobChange } from "../jobs/job-change.ts";
import { profileWith } from "./profiles.ts";

export interface RenderedPart {
  readonly attempt: AttemptRow;
  readonly part: Pick<rpc.Part, "sha256" | "bytes" | "journalSha256" | "profileJson">;
}

type Finished = Pick<TaskRow, "jobId" | "kind" | "index" | "firstFrame" | "endFrame" | "cost" | "agentId" | "reused">;

export const titleOf = ({ kind, index, firstFrame, endFrame }: Finished): string =>
  kind === "chunk" ? `chunk ${index} (frames ${firstFrame} to ${endFrame - 1})` : `the ${kind}`;

/** The first result for a key stays: a later one is not referred to, and is tidied away. */
export async function storeParts(change: JobChange, rendered: readonly RenderedPart[]): Promise<void> {
  const { tx, job } = change;
  const reports = rendered.map(({ attempt: { id, kind, index, agentId, startedAt }, part }) => {
    const key = storageKeys.result({ jobId: job.id, kind, index }, Number(id));
    const { sha256, bytes, journalSha256: journal } = part;
    return { id: Number(id), jobId: job.id, kind, index, agentId, startedAt, key, sha256, bytes, journal };
  });
  const tasks = await tx.$queryRaw<
    (Finished & { seconds: number; partKey: string; copied: boolean; repeated: boolean })[]
  >`
    WITH r AS (
      SELECT r.*, t."partKey" FROM json_to_recordset(${JSON.stringify(reports)}::json) AS r("id" bigint, "jobId" uuid, "kind" "TaskKind",
        "index" int, "agentId" text, "startedAt" timestamptz, "key" text, "sha256" text, "bytes" bigint, "journal" text)
      CROSS JOIN LATERAL (SELECT "partKey" FROM "Task" t
        WHERE (t."jobId", t."kind", t."index") = (r."jobId", r."kind", r."index") LIMIT 1) t
    ), "ended" AS (
      UPDATE "Attempt" SET "state" = 'done', "finishedAt" = now() WHERE "id" = ANY(${reports.map(({ id }) => id)}::bigint[])
    ), s AS (
      INSERT INTO "StoredPart" ("partKey", "key", "sha256", "bytes", "journal")
      SELECT DISTINCT ON ("partKey") "partKey", "key", "sha256", "bytes", "journal" FROM r ORDER BY "partKey"
      ON CONFLICT ("partKey") DO UPDATE SET "usedAt" = now() RETURNING *
    )
    UPDATE "Task" t SET "state" = 'done', "finishedAt" = now(), "agentId" = r."agentId", "startedAt" = r."startedAt",
      "key" = s."key", "sha256" = s."sha256", "bytes" = s."bytes", "journal" = s."journal"
    FROM r JOIN s USING ("partKey") WHERE (t."jobId", t."kind", t."index") = (r."jobId", r."kind", r."index")
    RETURNING t."jobId", t."kind", t."index", "firstFrame", "endFrame", "cost", t."agentId", "reused", t."partKey",
      extract(epoch FROM now() - r."startedAt")::float8 AS "seconds",
      EXISTS (SELECT FROM "Attempt" a
        WHERE (a."jobId", a."kind", a."index") = (r."jobId", r."kind", r."index") AND a."id" <> r."id" OFFSET 0) AS "copied",
      (SELECT count(*) > 1 FROM (SELECT FROM "Task" o WHERE o."partKey" = r."partKey" LIMIT 2) o) AS "repeated"`;
  for (const task of tasks) {
    change.tally.attempts.push({ kind: task.kind, outcome: "done" });
    change.tally.parts.push(task);
  }
  const chunks = tasks.filter(({ kind }) => kind === "chunk");
  const sum = (field: "cost" | "seconds"): number => chunks.reduce((total, task) => total + task[field], 0);
  await change.update({
    ...totalsOf(tasks, 1),
    spentCost: { increment: sum("cost") },
    spentSeconds: { increment: sum("seconds") },
    profile: await profileWith(
      change,
      rendered.map(({ part }) => part.profileJson),
    ),
  });
  for (const task of tasks) change.note("info", `${titleOf(task)} was rendered by ${task.agentId}`, task);
  await dropOvertaken(
    change,
    tasks.filter(({ copied }) => copied),
  );
  // A still picture, or a loop, repeats its chunks.
  const repeated = tasks.filter(({ repeated }) => repeated).map(({ partKey }) => partKey);
  if (repeated.length > 0) await reuseParts(change, repeated);
}

/** Finishes the job's tasks that have these keys, if the store has them. Gives their number. */
export async function reuseParts(change: JobChange, partKeys: readonly string[]): Promise<number> {
  const unfinished = (partKey: Prisma.Sql): Prisma.Sql => Prisma.sql`
    SELECT * FROM (SELECT "jobId", "kind", "index", "state" FROM "Task" WHERE "partKey" = ${partKey} OFFSET 0) t
    WHERE "jobId" = ${change.job.id}::uuid AND "state" <> 'done' OFFSET 0`;
  // Touching a part locks it against expiry.
  const tasks = await change.tx.$queryRaw<Finished[]>`
    WITH s AS (
      UPDATE "StoredPart" SET "usedAt" = now() WHERE "partKey" = ANY(ARRAY(
        SELECT "partKey" FROM "StoredPart" p
        WHERE "partKey" = ANY(${partKeys}::text[]) AND EXISTS (${unfinished(Prisma.sql`p."partKey"`)})
        ORDER BY "partKey" FOR NO KEY UPDATE))
      RETURNING *
    )
    UPDATE "Task" t SET "state" = 'done', "reused" = true, "finishedAt" = now(), "agentId" = NULL, "startedAt" = NULL,
      "key" = s."key", "sha256" = s."sha256", "bytes" = s."bytes", "journal" = s."journal"
    FROM s CROSS JOIN LATERAL (${unfinished(Prisma.sql`s."partKey"`)}) u
    WHERE (t."jobId", t."kind", t."index") = (u."jobId", u."kind", u."index")
    RETURNING t."jobId", t."kind", t."index", "firstFrame", "endFrame", "cost", "agentId", "reused"`;
  if (tasks.length === 0) return 0;
  for (const task of tasks) change.tally.parts.push(task);
  await change.update(totalsOf(tasks, 1));
  await dropOvertaken(change, tasks);
  return tasks.length;
}

async function dropOvertaken(change: JobChange, done: readonly Finished[]): Promise<void> {
  if (done.length === 0) return;
  const ids = JSON.stringify(done.map(({ kind, index }) => ({ kind, index })));
  await change.drop(
    await change.tx.$queryRaw<AttemptRow[]>`
      SELECT a."id", a."kind", a."index" FROM json_to_recordset(${ids}::json) AS d("kind" "TaskKind", "index" int)
      CROSS JOIN LATERAL (SELECT * FROM "Attempt" a
        WHERE (a."jobId", a."kind", a."index") = (${change.job.id}::uuid, d."kind", d."index") OFFSET 0) a
      WHERE a."state" IN ('queued', 'running')`,
  );
}

/** Makes finished tasks wait again, as their results are gone. */
export async function undoParts(change: JobChange, tasks: readonly TaskRow[]): Promise<void> {
  if (tasks.length === 0) return;
  const { tx, job } = change;
  await tx.$executeRaw`
    UPDATE "Task" SET "state" = 'waiting', "reused" = false, "finishedAt" = NULL, "key" = NULL, "sha256" = NULL,
      "bytes" = NULL, "journal" = NULL
    WHERE "jobId" = ${job.id}::uuid AND "key" = ANY(${tasks.map(({ key }) => key)}::text[])`;
  await tx.task.deleteMany({ where: { jobId: job.id, kind: "stitch" } });
  await change.update(totalsOf(tasks, -1));
  await change.advance("queued");
}

export async function stitchWhenReady(change: JobChange): Promise<void> {
  const { id: jobId, chunksDone, chunksTotal, plan } = change.job;
  if (plan === null || chunksDone < chunksTotal) return;
  if (await change.tx.task.count({ where: { jobId, state: { not: "done" } } })) return;
  await change.addTask("stitch");
  await change.advance("stitching");
}

function totalsOf(tasks: readonly Finished[], sign: 1 | -1): Prisma.JobUpdateInput {
  const chunks = tasks.filter(({ kind }) => kind === "chunk");
  const reused = chunks.filter(({ reused }) => reused);
  const frames = (some: readonly Finished[]): number =>
    some.reduce((total, { firstFrame, endFrame }) => total + endFrame - firstFrame, 0);
  return {
    chunksDone: { increment: sign * chunks.length },
    chunksReused: { increment: sign * reused.length },
    framesDone: { increment: sign * frames(chunks) },
    framesReused: { increment: sign * frames(reused) },
  };
}

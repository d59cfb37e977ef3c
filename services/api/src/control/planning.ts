import { createHash } from "node:crypto";
import { Plan, type ProbeReport } from "@framefarm/contracts";
import { type AttemptRow, Prisma } from "../database.ts";
import { type JobChange, taskKey } from "../jobs/job-change.ts";
import { excessOfFrames } from "../jobs/job-limits.ts";
import { offered, Phrases, pinnedNeeds } from "../scheduling/needs.ts";
import { failAttempt } from "./failures.ts";
import { reuseParts, stitchWhenReady } from "./parts.ts";

/** Costs within a factor of √2 count as equal. Such chunks go in order, which spares workers seeking and replaying. */
const costClass = (cost: number, greatest: number): number => Math.floor(2 * Math.log2((greatest + 1) / (cost + 1)));

/** Turns a probe's report into tasks, and finishes those whose result is in the store. */
export async function split(change: JobChange, probe: AttemptRow, report: ProbeReport): Promise<void> {
  const { tx, job } = change;
  const excess = excessOfFrames(report.video?.frames ?? 0, change.limits);
  if (excess) return failAttempt(change, probe, { message: excess, permanent: true });
  const agent = await tx.agent.findUnique({ where: { id: probe.agentId ?? "" } });
  const [build] = offered(Phrases.parse(agent?.offers ?? []), "build");
  if (build === undefined) return change.drop([probe]);
  const finishedAt = new Date();
  await tx.attempt.update({ where: { id: probe.id }, data: { state: "done", finishedAt } });
  change.tally.attempts.push({ kind: "probe", outcome: "done" });
  await tx.task.update({ where: taskKey(probe), data: { state: "done", finishedAt } });

  const { chunks, soundKey, ...plan } = report;
  // Owners share nothing, so that one can neither learn what another has rendered nor plant a chunk for them.
  const keyed = (contentKey: string) => ({
    contentKey,
    partKey: createHash("sha256").update(`${contentKey} ${job.ownerId}`).digest("hex"),
  });
  const greatest = chunks.reduce((most, { cost }) => Math.max(most, cost), 0);
  const tasks = chunks
    .map(({ key, ...chunk }, index) => ({ ...chunk, ...keyed(key), kind: "chunk", index }))
    .sort((a, b) => costClass(a.cost, greatest) - costClass(b.cost, greatest));
  // Sound first: it cannot be split, so it may be the longest task.
  if (plan.audio && soundKey)
    tasks.unshift({ ...keyed(soundKey), kind: "sound", index: 0, firstFrame: 0, endFrame: 0, cost: 0 });
  await tx.$executeRaw`
    INSERT INTO "Task" ("jobId", "kind", "index", "firstFrame", "endFrame", "cost", "rank", "contentKey", "partKey")
    SELECT ${job.id}::uuid, * FROM json_to_recordset(${JSON.stringify(tasks.map((task, rank) => ({ ...task, rank })))}::json)
      AS t("kind" "TaskKind", "index" int, "firstFrame" int, "endFrame" int, "cost" float8, "rank" int, "contentKey" text, "partKey" text)`;
  await change.update({ plan: Plan.parse(plan), chunksTotal: chunks.length, pinned: pinnedNeeds(build, plan.plugins) });
  await change.advance("queued");
  await reuseParts(
    change,
    tasks.map(({ partKey }) => partKey),
  );
  const sound = plan.audio ? "with" : "without";
  const stored = change.job.chunksReused > 0 ? `; ${change.job.chunksReused} are in the store` : "";
  change.note("info", `planned ${plan.video?.frames ?? 0} frames in ${chunks.length} chunks, ${sound} sound${stored}`);
  await stitchWhenReady(change);
}

/** Starts again from the probe. Chunks whose keys come out the same are found in the store. */
export async function replan(change: JobChange, reason: string): Promise<void> {
  await change.dropAll();
  await change.tx.task.deleteMany({ where: { jobId: change.job.id } });
  await change.addTask("probe");
  const totals = { chunksTotal: 0, chunksDone: 0, chunksReused: 0, framesDone: 0, framesReused: 0 };
  await change.update({
    ...totals,
    plan: Prisma.DbNull,
    pinned: [],
    waitingFor: null,
    waitingSince: null,
    speedAt: null,
  });
  await change.advance("planning");
  change.note("warn", `planning again: ${reason}`);
}

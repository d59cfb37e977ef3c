import { type Attempt, type Chunk, type Job, Location, OutputFormat, Plan } from "@framefarm/contracts";
import type { AttemptRow, JobRow, TaskRow } from "../database.ts";
import { plainFileName } from "../file-names.ts";

/** What lists and event streams leave in the database, as it can be megabytes. */
export const BULKY_COLUMNS = {
  script: true,
  assets: true,
  scriptOptions: true,
  sideFiles: true,
  profile: true,
} as const;

export type JobSummary = Omit<JobRow, keyof typeof BULKY_COLUMNS>;

/** `runningFrames` is the progress of the chunks that are not finished. */
export function jobView(row: JobSummary, runningFrames: number): Job {
  const plan = row.plan === null ? undefined : Plan.parse(row.plan);
  const output = OutputFormat.parse(row.output);
  const total = plan?.video?.frames ?? 0;
  const done = Math.min(total, row.framesDone + runningFrames);
  const speed = row.state === "rendering" ? row.speed : null;
  const fileName = `${plainFileName(row.name.replace(/\.avsi?$/i, "")) || "output"}.${output.container === "png" ? "tar" : output.container}`;
  return {
    id: row.id,
    name: row.name,
    state: row.state,
    priority: row.priority,
    error: row.error,
    errorLocation: Location.nullable().parse(row.errorLocation),
    frames: { total, done },
    chunks: { total: row.chunksTotal, done: row.chunksDone, reused: row.chunksReused },
    speed,
    etaSeconds: speed ? Math.round((total - done) / speed) : null,
    waitingFor: row.waitingFor,
    output,
    video: plan?.video ?? null,
    audio: plan?.audio ?? null,
    result: row.resultSha256 === null ? null : { bytes: Number(row.resultBytes), sha256: row.resultSha256, fileName },
    createdAt: row.createdAt.toISOString(),
    startedAt: row.startedAt?.toISOString() ?? null,
    finishedAt: row.finishedAt?.toISOString() ?? null,
  };
}

export function chunkView(row: TaskRow, runningFrames: number): Chunk {
  return {
    index: row.index,
    start: row.firstFrame,
    end: row.endFrame,
    state: row.state === "queued" ? "waiting" : row.state,
    framesDone: row.state === "done" ? row.endFrame - row.firstFrame : runningFrames,
    reused: row.reused,
    attempts: row.attempt,
    worker: row.agentId,
    bytes: row.bytes === null ? null : Number(row.bytes),
    startedAt: row.startedAt?.toISOString() ?? null,
    finishedAt: row.finishedAt?.toISOString() ?? null,
  };
}

/** Those that no agent has claimed are not shown. */
export function attemptView({ state, agentId, startedAt, finishedAt, ...rest }: AttemptRow): Attempt[] {
  if (state === "queued" || agentId === null || startedAt === null) return [];
  const { id, kind, index, backup, framesDone, error } = rest;
  const times = { startedAt: startedAt.toISOString(), finishedAt: finishedAt?.toISOString() ?? null };
  return [{ id: Number(id), kind, index, state, backup, worker: agentId, framesDone, error, ...times }];
}

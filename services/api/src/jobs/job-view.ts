import { type Chunk, type Job, Location, OutputFormat, Plan } from "@framefarm/contracts";
import type { JobRow, TaskRow } from "../database.ts";

/** What lists and event streams leave in the database, as it can be megabytes. */
export const BULKY_COLUMNS = { script: true, assets: true, scriptOptions: true, sideFiles: true } as const;

export type JobSummary = Omit<JobRow, keyof typeof BULKY_COLUMNS>;

/** `runningFrames` is the progress of the chunks that are not finished. */
export function jobView(row: JobSummary, runningFrames: number): Job {
  const plan = row.plan === null ? undefined : Plan.parse(row.plan);
  const output = OutputFormat.parse(row.output);
  const total = plan?.video?.frames ?? 0;
  const fileName = `${row.name.replace(/\.avsi?$/i, "")}.${output.container === "png" ? "tar" : output.container}`;
  return {
    id: row.id,
    name: row.name,
    state: row.state,
    priority: row.priority,
    error: row.error,
    errorLocation: Location.nullable().parse(row.errorLocation),
    frames: { total, done: Math.min(total, row.framesDone + runningFrames) },
    chunks: { total: row.chunksTotal, done: row.chunksDone, reused: row.chunksReused },
    output,
    video: plan?.video ?? null,
    audio: plan?.audio ?? null,
    result: row.resultSha256 === null ? null : { bytes: Number(row.resultBytes), sha256: row.resultSha256, fileName },
    createdAt: row.createdAt.toISOString(),
    startedAt: row.startedAt?.toISOString() ?? null,
    finishedAt: row.finishedAt?.toISOString() ?? null,
  };
}

export function chunkView(row: TaskRow): Chunk {
  return {
    index: row.index,
    start: row.firstFrame,
    end: row.endFrame,
    state: row.state,
    framesDone: row.framesDone,
    attempts: row.attempt,
    worker: row.agentId,
    bytes: row.bytes === null ? null : Number(row.bytes),
    startedAt: row.startedAt?.toISOString() ?? null,
    finishedAt: row.finishedAt?.toISOString() ?? null,
  };
}

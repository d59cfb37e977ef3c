import {
  type Attempt,
  type Chunk,
  JOB_STATES,
  type Job,
  JobCounts,
  JobOptions,
  type JobRequest,
  type JobState,
  type LogEntry,
  OutputFormat,
  SideFile,
  storageKeys,
  type TaskKind,
  type Timeline,
} from "@framefarm/contracts";
import { z } from "zod";
import { StoredAssets } from "../control/assignment.ts";
import type { Database } from "../database.ts";
import { Refusal } from "../refusal.ts";
import { Phrases, requestOf } from "../scheduling/needs.ts";
import type { Caller } from "../tokens.ts";
import { matching } from "./job-search.ts";
import { attemptView, BULKY_COLUMNS, chunkView, type JobSummary, jobView } from "./job-view.ts";
import { readTimeline } from "./timeline.ts";

/** Entries whose id, or chunks whose index, is above `after`. */
interface Page {
  readonly after?: number;
  readonly limit?: number;
}

/** Reads jobs. To a submitter, other people's jobs do not exist. */
export class JobReader {
  constructor(private readonly db: Database) {}

  async get(caller: Caller, id: string): Promise<Job> {
    // Together, as on a busy API each answer waits for a turn of the event loop.
    const [row, running] = await Promise.all([this.row(caller, id), this.runningFrames(isJobId(id) ? [id] : [])]);
    return jobView(row, running.get(row.id) ?? 0);
  }

  /** Newest first; `before` is the last job of the previous page. */
  async list(
    caller: Caller,
    { q, state, limit, before }: { q?: string; state?: JobState[]; limit: number; before?: string },
  ): Promise<Job[]> {
    const serial = before === undefined ? undefined : { lt: (await this.row(caller, before)).serial };
    const rows = await this.db.job.findMany({
      where: { ...visibleTo(caller), ...matching(q), state: state && { in: state }, serial },
      omit: BULKY_COLUMNS,
      orderBy: { serial: "desc" },
      take: limit,
    });
    const running = await this.runningFrames(rows.map(({ id }) => id));
    return rows.map((row) => jobView(row, running.get(row.id) ?? 0));
  }

  async counts(caller: Caller, q: string | undefined): Promise<JobCounts> {
    const where = { ...visibleTo(caller), ...matching(q) };
    const groups = await this.db.job.groupBy({ by: ["state"], where, _count: true });
    const counts = new Map(groups.map(({ state, _count }) => [state, _count]));
    return JobCounts.parse(Object.fromEntries(JOB_STATES.map((state) => [state, counts.get(state) ?? 0])));
  }

  /** With its defaults filled in and its present priority. The webhook's URL is as secret as its key, so both stay out. */
  async request(caller: Caller, id: string): Promise<JobRequest> {
    const row =
      isJobId(id) && (await this.db.job.findFirst({ where: { id, ...visibleTo(caller) }, omit: { sideFiles: true } }));
    if (!row) throw new Refusal(404, `there is no job ${id}`);
    const { name, script, scriptPath, priority } = row;
    return {
      ...JobOptions.parse(row.scriptOptions),
      ...requestOf(Phrases.parse(row.needs)),
      name,
      script,
      scriptPath,
      priority,
      assets: Object.fromEntries(StoredAssets.parse(row.assets)),
      output: OutputFormat.parse(row.output),
    };
  }

  async timeline(caller: Caller, id: string, mostBuckets: number): Promise<Timeline> {
    return readTimeline(this.db, jobView(await this.row(caller, id), 0), mostBuckets);
  }

  async chunks(caller: Caller, id: string, { after, limit }: Page): Promise<Chunk[]> {
    await this.row(caller, id);
    const tasks = await this.db.task.findMany({
      where: { jobId: id, kind: "chunk", index: { gt: after } },
      orderBy: { index: "asc" },
      take: limit,
    });
    const running = await this.db.attempt.findMany({
      where: { jobId: id, kind: "chunk", state: "running" },
      orderBy: { framesDone: "asc" },
    });
    const furthest = new Map(running.map(({ index, framesDone }) => [index, framesDone]));
    return tasks.map((task) => chunkView(task, furthest.get(task.index) ?? 0));
  }

  async attempts(
    caller: Caller,
    id: string,
    { after, limit, kind, index }: Page & { kind?: TaskKind; index?: number },
  ): Promise<Attempt[]> {
    await this.row(caller, id);
    const where = { jobId: id, kind, index, id: { gt: after }, startedAt: { not: null } };
    return (await this.db.attempt.findMany({ where, orderBy: { id: "asc" }, take: limit })).flatMap(attemptView);
  }

  /** A job's entries are written under its lock, so their ids rise in the order in which they appear. */
  async logs(caller: Caller, id: string, { after, limit }: Page): Promise<LogEntry[]> {
    await this.row(caller, id);
    const where = { jobId: id, id: { gt: after } };
    const entries = await this.db.logEntry.findMany({ where, orderBy: { id: "asc" }, take: limit });
    return entries.map(({ id, at, level, message }) => ({ id: Number(id), at: at.toISOString(), level, message }));
  }

  async output(
    caller: Caller,
    id: string,
  ): Promise<NonNullable<Job["result"]> & { key: string; format: Job["output"] }> {
    const row = await this.row(caller, id);
    const { result, output } = jobView(row, 0);
    if (!result || row.resultKey === null) throw new Refusal(409, `the job has no output: its state is ${row.state}`);
    return { ...result, key: row.resultKey, format: output };
  }

  /** Empty until the job is done. */
  async sideFiles(caller: Caller, id: string): Promise<(SideFile & { key: string })[]> {
    const { resultKey } = await this.row(caller, id);
    if (resultKey === null) return [];
    const { sideFiles } = await this.db.job.findUniqueOrThrow({ where: { id }, select: { sideFiles: true } });
    return SideFile.array()
      .parse(sideFiles)
      .map((file, i) => ({ ...file, key: storageKeys.sideFile(resultKey, i) }));
  }

  private async row(caller: Caller, id: string): Promise<JobSummary> {
    const row =
      isJobId(id) && (await this.db.job.findFirst({ where: { id, ...visibleTo(caller) }, omit: BULKY_COLUMNS }));
    if (!row) throw new Refusal(404, `there is no job ${id}`);
    return row;
  }

  /** By job, the progress of its chunks that are not finished. */
  private async runningFrames(ids: readonly string[]): Promise<Map<string, number>> {
    const rows = await this.db.$queryRaw<{ jobId: string; frames: number }[]>`
      SELECT "jobId", sum("framesDone")::float8 AS "frames" FROM "Attempt"
      WHERE "state" = 'running' AND "jobId" = ANY(${ids}::uuid[]) AND "kind" = 'chunk' AND NOT "backup" GROUP BY 1`;
    return new Map(rows.map(({ jobId, frames }) => [jobId, frames]));
  }
}

const Uuid = z.uuid();
const isJobId = (id: string): boolean => Uuid.safeParse(id).success;

export const maySee = (caller: Caller, ownerId: string): boolean => (visibleTo(caller).ownerId ?? ownerId) === ownerId;

function visibleTo({ id, role }: Caller): { ownerId?: string } {
  return role === "submitter" ? { ownerId: id } : {};
}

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
  ProfileRow,
  SideFile,
  storageKeys,
  type TaskKind,
  type Timeline,
} from "@framefarm/contracts";
import { z } from "zod";
import { StoredAssets } from "../control/assignment.ts";
import { type Database, Prisma } from "../database.ts";
import { Refusal } from "../refusal.ts";
import { Phrases, requestOf } from "../scheduling/needs.ts";
import type { Caller } from "../tokens.ts";
import { matching } from "./job-search.ts";
import { SUMMARY_COLUMNS } from "./job-store.ts";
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
    const conditions = [searchOf(caller, q)];
    if (state) conditions.push(Prisma.sql`"state" = ANY(${state}::"JobState"[])`);
    if (before !== undefined) conditions.push(Prisma.sql`"serial" < ${(await this.row(caller, before)).serial}`);
    const rows = await this.db.$queryRaw<JobSummary[]>`
      SELECT ${SUMMARY_COLUMNS} FROM "Job" WHERE ${Prisma.join(conditions, " AND ")} ORDER BY "serial" DESC LIMIT ${limit}`;
    const running = await this.runningFrames(rows.map(({ id }) => id));
    return rows.map((row) => jobView(row, running.get(row.id) ?? 0));
  }

  async counts(caller: Caller, q: string | undefined): Promise<JobCounts> {
    const groups = await this.db.$queryRaw<{ state: JobState; count: number }[]>`
      SELECT "state", count(*)::int FROM "Job" WHERE ${searchOf(caller, q)} GROUP BY 1`;
    const counts = new Map(groups.map(({ state, count }) => [state, count]));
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

  async profile(caller: Caller, id: string): Promise<ProfileRow[]> {
    await this.row(caller, id);
    const job = await this.db.job.findUnique({ where: { id }, select: { profile: true } });
    return ProfileRow.array().parse(job?.profile ?? []);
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

function searchOf(caller: Caller, q: string | undefined): Prisma.Sql {
  const { ownerId } = visibleTo(caller);
  return ownerId === undefined ? matching(q) : Prisma.sql`"ownerId" = ${ownerId} AND ${matching(q)}`;
}

export const maySee = (caller: Caller, ownerId: string): boolean => (visibleTo(caller).ownerId ?? ownerId) === ownerId;

function visibleTo({ id, role }: Caller): { ownerId?: string } {
  return role === "submitter" ? { ownerId: id } : {};
}

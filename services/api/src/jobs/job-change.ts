import {
  type JobState,
  type LimitSettings,
  type Logger,
  type rpc,
  type TaskId,
  taskFields,
  withoutSecrets,
} from "@framefarm/contracts";
import { type AttemptRow, Prisma, type TaskRow, type Transaction } from "../database.ts";
import { BULKY_COLUMNS, type JobSummary } from "./job-view.ts";

/** The states in which a job's tasks may start. */
export const ACTIVE_STATES: JobState[] = ["planning", "queued", "rendering", "stitching"];

const LONGEST_MESSAGE = 8000;

/** Messages quote scripts and media, and PostgreSQL stores no zero character. */
export const storable = (text: string): string =>
  withoutSecrets(text)
    .slice(0, LONGEST_MESSAGE)
    .replace(/[\0\p{Cs}]/gu, "\ufffd");

export const taskKey = ({ jobId, kind, index }: TaskId): Prisma.TaskWhereUniqueInput => ({
  jobId_kind_index: { jobId, kind, index },
});

export interface Note {
  readonly level: "info" | "warn" | "error";
  readonly message: string;
  readonly task?: TaskId;
}

/** What a change has brought to an end. It is counted once the change has committed. */
export interface Tally {
  readonly attempts: { readonly kind: TaskId["kind"]; readonly outcome: "done" | "failed" | "dropped" }[];
  readonly parts: Pick<TaskRow, "kind" | "reused" | "firstFrame" | "endFrame">[];
  end?: JobState;
}

/** A change to one job, in a transaction that holds its row locked. So changes to a job happen one after another. */
export class JobChange {
  readonly tally: Tally = { attempts: [], parts: [] };
  private readonly notes: Note[] = [];
  /** Those in the job's log, read when the first is raised. */
  private warnings: Set<string> | undefined;

  constructor(
    readonly tx: Transaction,
    public job: JobSummary,
    readonly limits: LimitSettings,
  ) {}

  get active(): boolean {
    return ACTIVE_STATES.includes(this.job.state);
  }

  async update(data: Prisma.JobUpdateInput): Promise<void> {
    this.job = await this.tx.job.update({ where: { id: this.job.id }, data, omit: BULKY_COLUMNS });
  }

  /** Moves on to the next stage; a paused job does so when it is resumed. */
  async advance(state: JobState): Promise<void> {
    if (this.active) await this.update({ state });
  }

  async addTask(kind: "probe" | "stitch"): Promise<void> {
    await this.tx.task.create({ data: { jobId: this.job.id, kind, index: 0 } });
  }

  /** To the job's own log, which users read, and to the service's. */
  note(level: Note["level"], message: string, task?: TaskId): void {
    this.notes.push({ level, message: storable(message), task });
  }

  /** Every worker that loads the script raises its warnings. */
  async warnOnce(message: string, task: TaskId): Promise<void> {
    const where = { jobId: this.job.id, level: "warn" };
    this.warnings ??= new Set((await this.tx.logEntry.findMany({ where })).map((entry) => entry.message));
    if (this.warnings.has(storable(message))) return;
    const most = this.limits.FRAMEFARM_MAX_WARNINGS;
    const text = this.warnings.size < most ? storable(message) : `warnings after the first ${most} are left out`;
    if (!this.warnings.has(text)) this.note("warn", text, task);
    this.warnings.add(text);
  }

  /** Ends attempts at no cost to their tasks. Agents learn of it with their next heartbeat. */
  async drop(attempts: readonly Pick<AttemptRow, "id" | "kind" | "index">[]): Promise<void> {
    if (attempts.length === 0) return;
    const id = { in: attempts.map(({ id }) => id) };
    await this.tx.attempt.deleteMany({ where: { id, state: "queued" } });
    const data = { state: "dropped", finishedAt: new Date() } as const;
    const dropped = await this.tx.attempt.updateManyAndReturn({
      where: { id, state: "running" },
      data,
      select: { kind: true },
    });
    for (const { kind } of dropped) this.tally.attempts.push({ kind, outcome: "dropped" });
    await this.requeue(attempts);
  }

  async dropAll(): Promise<void> {
    await this.drop(
      await this.tx.attempt.findMany({ where: { jobId: this.job.id, state: { in: ["queued", "running"] } } }),
    );
  }

  /** Those of these tasks that are neither finished nor still being attempted wait again. */
  async requeue(tasks: readonly Omit<TaskId, "jobId">[]): Promise<void> {
    const ids = JSON.stringify(tasks.map(({ kind, index }) => ({ jobId: this.job.id, kind, index })));
    await this.tx.$executeRaw`
      UPDATE "Task" t SET "state" = 'waiting' FROM json_to_recordset(${ids}::json) AS w("jobId" uuid, "kind" "TaskKind", "index" int)
      WHERE (t."jobId", t."kind", t."index") = (w."jobId", w."kind", w."index") AND t."state" IN ('queued', 'running')
        AND NOT EXISTS (SELECT FROM "Attempt" a
          WHERE (a."jobId", a."kind", a."index") = (t."jobId", t."kind", t."index") AND a."state" IN ('queued', 'running'))`;
  }

  async end(state: "failed" | "cancelled", failure?: { message: string; location?: rpc.Location }): Promise<void> {
    await this.dropAll();
    const location = failure?.location && { ...failure.location, file: storable(failure.location.file) };
    await this.update({
      state,
      finishedAt: new Date(),
      waitingFor: null,
      waitingSince: null,
      error: failure ? storable(failure.message) : null,
      errorLocation: location ?? Prisma.DbNull,
    });
    this.note(failure ? "error" : "info", failure?.message ?? "cancelled");
  }

  /** The last step of the transaction. */
  async writeNotes(): Promise<void> {
    const data = this.notes.map(({ level, message }) => ({ jobId: this.job.id, level, message }));
    if (data.length === 0) return;
    await this.tx.logEntry.createMany({ data });
    await this.tx.$executeRaw`
      DELETE FROM "LogEntry" WHERE "jobId" = ${this.job.id}::uuid AND "id" <= (
        SELECT "id" FROM "LogEntry" WHERE "jobId" = ${this.job.id}::uuid
        ORDER BY "id" DESC OFFSET ${this.limits.FRAMEFARM_MAX_LOG_LINES} LIMIT 1)`;
  }

  /** Once it has committed. */
  logNotes(log: Logger): void {
    for (const { level, message, task } of this.notes)
      log[level](task ? taskFields(task) : { jobId: this.job.id }, message);
  }
}

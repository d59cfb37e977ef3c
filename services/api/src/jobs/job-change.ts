import { type JobState, type Logger, type rpc, type TaskId, taskFields } from "@framefarm/contracts";
import { type JobRow, Prisma, type Transaction } from "../database.ts";

/** The states in which a job's tasks may run. */
export const ACTIVE_STATES: JobState[] = ["planning", "queued", "rendering", "stitching"];

const LONGEST_MESSAGE = 8000;

/** Messages quote scripts and media, and PostgreSQL stores no zero character. */
const storable = (text: string): string => text.slice(0, LONGEST_MESSAGE).replace(/[\0\p{Cs}]/gu, "\ufffd");

/** A change to one job, in a transaction that holds its row locked. So changes to a job happen one after another. */
export class JobChange {
  /** To be queued once the transaction has committed. */
  readonly released: TaskId[] = [];

  constructor(
    readonly tx: Transaction,
    public job: JobRow,
    private readonly log: Logger,
  ) {}

  get active(): boolean {
    return ACTIVE_STATES.includes(this.job.state);
  }

  async update(data: Prisma.JobUpdateInput): Promise<void> {
    this.job = await this.tx.job.update({ where: { id: this.job.id }, data });
  }

  async addTasks(tasks: readonly Omit<Prisma.TaskCreateManyInput, "jobId">[]): Promise<void> {
    const data = tasks.map((task) => ({ ...task, jobId: this.job.id }));
    await this.tx.task.createMany({ data });
    for (const task of data) this.released.push(task);
  }

  /** To the job's own log, which users read, and to the service's. */
  async note(level: "info" | "warn" | "error", message: string, task?: TaskId): Promise<void> {
    await this.tx.logEntry.create({ data: { jobId: this.job.id, level, message: storable(message) } });
    this.log[level](task ? taskFields(task) : { jobId: this.job.id }, message);
  }

  /** Every worker that loads the script raises its warnings. */
  async warnOnce(message: string, task: TaskId): Promise<void> {
    if (await this.tx.logEntry.count({ where: { jobId: this.job.id, message: storable(message) } })) return;
    await this.note("warn", message, task);
  }

  /** Agents learn with their next heartbeat that what they are running is not wanted. */
  async end(state: "failed" | "cancelled", failure?: Pick<rpc.Failure, "message" | "location">): Promise<void> {
    await this.tx.task.updateMany({
      where: { jobId: this.job.id, state: "running" },
      data: { state: "waiting", framesDone: 0 },
    });
    const location = failure?.location && { ...failure.location, file: storable(failure.location.file) };
    await this.update({
      state,
      finishedAt: new Date(),
      error: failure ? storable(failure.message) : null,
      errorLocation: location ?? Prisma.DbNull,
    });
    await this.note(failure ? "error" : "info", failure?.message ?? "cancelled");
  }
}

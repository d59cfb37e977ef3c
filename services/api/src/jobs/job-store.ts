import { isFinished, type LimitSettings, type Logger } from "@framefarm/contracts";
import { type Database, Prisma, type Transaction } from "../database.ts";
import { announceEnd } from "../webhooks/outbox.ts";
import { JobChange, type Tally } from "./job-change.ts";
import { BULKY_COLUMNS, type JobSummary } from "./job-view.ts";

export const SUMMARY_COLUMNS = Prisma.raw(
  Object.keys(Prisma.JobScalarFieldEnum)
    .filter((name) => !(name in BULKY_COLUMNS))
    .map((name) => `"${name}"`)
    .join(),
);

/** Told after a commit. */
export interface JobListener {
  /** There may be something to schedule. */
  changed(): void;
  ended(jobId: string): void;
  counted?(tally: Tally): void;
}

/** The one way in which jobs are changed. */
export class JobStore {
  constructor(
    private readonly db: Database,
    private readonly listener: JobListener,
    private readonly log: Logger,
    readonly limits: LimitSettings,
  ) {}

  /** Undefined if there is no such job. With `quiet`, the change frees no agent and adds no work. */
  async change<Result>(
    id: string,
    work: (change: JobChange) => Promise<Result>,
    quiet: (result: Result) => boolean = () => false,
  ): Promise<Result | undefined> {
    const done = await this.db.$transaction(async (tx) => {
      // Not FOR UPDATE, which would hold up the scheduler's new attempts.
      const [job] = await tx.$queryRaw<
        JobSummary[]
      >`SELECT ${SUMMARY_COLUMNS} FROM "Job" WHERE "id" = ${id}::uuid FOR NO KEY UPDATE`;
      if (!job) return undefined;
      const change = new JobChange(tx, job, this.limits);
      const result = await work(change);
      const ended = isFinished(change.job.state) && !isFinished(job.state);
      if (ended) await announceEnd(change);
      if (ended) change.tally.end = change.job.state;
      await change.writeNotes();
      return { change, result, ended };
    });
    if (!done) return undefined;
    done.change.logNotes(this.log);
    this.listener.counted?.(done.change.tally);
    if (!quiet(done.result)) this.listener.changed();
    if (done.ended) this.listener.ended(id);
    return done.result;
  }

  /** Creates the job with its probe, unless its idempotency key is taken. `check` may refuse it, by throwing. */
  async create(data: Prisma.JobCreateManyInput, check: (tx: Transaction) => Promise<void>): Promise<boolean> {
    const change = await this.db.$transaction(async (tx) => {
      const [job] = await tx.job.createManyAndReturn({ data, skipDuplicates: true, omit: BULKY_COLUMNS });
      if (!job) return undefined;
      await check(tx);
      const change = new JobChange(tx, job, this.limits);
      await change.addTask("probe");
      change.note("info", "submitted");
      await change.writeNotes();
      return change;
    });
    change?.logNotes(this.log);
    this.listener.changed();
    return change !== undefined;
  }
}

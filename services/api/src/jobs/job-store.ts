import type { Logger } from "@framefarm/contracts";
import type { Database, Prisma } from "../database.ts";
import type { Dispatcher } from "./dispatcher.ts";
import { JobChange } from "./job-change.ts";

/** The one way in which jobs are changed: commit first, queue afterwards. */
export class JobStore {
  constructor(
    private readonly db: Database,
    private readonly dispatcher: Dispatcher,
    private readonly log: Logger,
  ) {}

  /** Undefined if there is no such job. */
  async change<Result>(id: string, work: (change: JobChange) => Promise<Result>): Promise<Result | undefined> {
    const done = await this.db.$transaction(async (tx) => {
      await tx.$queryRaw`SELECT 1 FROM "Job" WHERE "id" = ${id}::uuid FOR UPDATE`;
      const job = await tx.job.findUnique({ where: { id } });
      const change = job && new JobChange(tx, job, this.log);
      return change && { change, result: await work(change) };
    });
    if (done) await this.dispatcher.dispatch(done.change.released, done.change.job.priority);
    return done?.result;
  }

  /** Creates the job with its probe, unless its idempotency key is taken. */
  async create(data: Prisma.JobCreateManyInput): Promise<boolean> {
    const change = await this.db.$transaction(async (tx) => {
      const [job] = await tx.job.createManyAndReturn({ data, skipDuplicates: true });
      const change = job && new JobChange(tx, job, this.log);
      await change?.addTasks([{ kind: "probe", index: 0 }]);
      await change?.note("info", "submitted");
      return change;
    });
    if (change) await this.dispatcher.dispatch(change.released, data.priority);
    return change !== undefined;
  }
}

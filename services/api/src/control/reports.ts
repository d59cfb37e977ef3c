import { type AttemptId, ProbeReport, type rpc, Sha256, SideFile, storageKeys } from "@framefarm/contracts";
import { z } from "zod";
import { Batcher } from "../batcher.ts";
import type { AttemptRow } from "../database.ts";
import { type JobChange, taskKey } from "../jobs/job-change.ts";
import type { JobStore } from "../jobs/job-store.ts";
import { failAttempt } from "./failures.ts";
import { type RenderedPart, stitchWhenReady, storeParts } from "./parts.ts";
import { split } from "./planning.ts";

type Outcome = NonNullable<rpc.ReportRequest["outcome"]>;

interface Report {
  readonly number: number;
  readonly outcome: Outcome;
  readonly notes: readonly string[];
}

const LONE_TRIES = 2;

const Part = z.object({
  sha256: Sha256,
  bytes: z.int().min(0),
  journalSha256: Sha256.optional(),
  files: SideFile.array(),
  profileJson: z.string().optional(),
});

/** Moves jobs along as agents report their attempts: probe, then chunks and sound, then the stitch. */
export class Reports {
  private readonly batcher: Batcher<Report, boolean>;

  /** `discard` is told of a result that was stored too late to be wanted. */
  constructor(
    private readonly store: JobStore,
    private readonly discard: (attempt: AttemptId) => Promise<void>,
  ) {
    this.batcher = new Batcher((reports, jobId) => store.change(jobId, (change) => take(change, reports)));
  }

  async report(attempt: AttemptId, outcome: Outcome, notes: readonly string[]): Promise<void> {
    const { jobId } = attempt.task;
    const report = { number: attempt.number, outcome, notes };
    const taken = await this.batcher.add(jobId, report).catch((error: unknown) => this.takeAlone(jobId, report, error));
    if (!taken && outcome.$case === "part") await this.discard(attempt);
    // It may have stored half of its result. Storage may also be why it failed, so the answer does not wait.
    else if (!taken && attempt.task.kind !== "probe") this.discard(attempt).catch(() => {});
  }

  /**
   * One report that cannot be recorded must neither spoil its batch nor be repeated for ever. So if the database takes
   * a failure in its place, it was the report's fault. If not, this throws and the agent sends it again.
   */
  private async takeAlone(jobId: string, report: Report, cause: unknown): Promise<boolean | undefined> {
    for (let tries = 0; tries < LONE_TRIES; tries++) {
      let reached = false;
      try {
        return await this.store.change(jobId, async (change) => {
          reached = true;
          return (await take(change, [report]))[0];
        });
      } catch {
        if (!reached) throw cause;
      }
    }
    return this.store.change(jobId, async (change) => {
      const attempt = await change.tx.attempt.findUnique({ where: { id: report.number, jobId } });
      if (attempt?.state === "running")
        await failAttempt(change, attempt, { message: "its report could not be recorded" });
      return attempt?.state === "done";
    });
  }
}

/** Says of each report whether its attempt is done, by it or by an earlier copy of it. */
async function take(change: JobChange, reports: readonly Report[]): Promise<boolean[]> {
  const read = async (): Promise<Map<number, AttemptRow>> => {
    const rows = await change.tx.attempt.findMany({ where: { id: { in: reports.map(({ number }) => number) } } });
    return new Map(rows.filter(({ jobId }) => jobId === change.job.id).map((row) => [Number(row.id), row]));
  };
  let attempts = await read();
  /** By task: of two copies that finish together, one counts. */
  const rendered = new Map<string, RenderedPart>();
  const others: Report[] = [];
  for (const report of reports) {
    const attempt = attempts.get(report.number);
    if (attempt?.state !== "running") continue;
    for (const note of report.notes) await change.warnOnce(note, attempt);
    const { outcome } = report;
    const part = outcome.$case === "part" && Part.safeParse(outcome.value).data;
    if (part && (attempt.kind === "chunk" || attempt.kind === "sound"))
      rendered.set(`${attempt.kind}${attempt.index}`, { attempt, part });
    else others.push(report);
  }
  if (rendered.size > 0) {
    await storeParts(change, [...rendered.values()]);
    await stitchWhenReady(change);
  }
  for (const { number, outcome } of others) {
    // What came before may have ended it.
    const attempt = await change.tx.attempt.findUnique({ where: { id: number } });
    if (attempt?.state === "running") await takeOne(change, attempt, outcome);
  }
  if (others.length > 0) attempts = await read();
  const stored = new Set([...rendered.values()].map(({ attempt }) => Number(attempt.id)));
  return reports.map(({ number }) => stored.has(number) || attempts.get(number)?.state === "done");
}

async function takeOne(change: JobChange, attempt: AttemptRow, outcome: Outcome): Promise<void> {
  if (outcome.$case === "handBack") return change.drop([attempt]);
  if (outcome.$case === "failure") return failAttempt(change, attempt, outcome.value);
  const refuse = (error: z.ZodError): Promise<void> =>
    failAttempt(change, attempt, { message: `${attempt.agentId} sent a wrong result: ${error.issues[0]?.message}` });
  if (attempt.kind === "probe") {
    const plan = ProbeReport.safeParse(outcome.$case === "plan" && outcome.value);
    return plan.success ? split(change, attempt, plan.data) : refuse(plan.error);
  }
  const part = Part.safeParse(outcome.value);
  return part.success ? publish(change, attempt, part.data) : refuse(part.error);
}

/** Until this commits, nothing refers to the stitched file. */
async function publish(
  change: JobChange,
  attempt: AttemptRow,
  { sha256, bytes, files }: z.infer<typeof Part>,
): Promise<void> {
  const key = storageKeys.result(attempt, Number(attempt.id));
  const finishedAt = new Date();
  await change.tx.attempt.update({ where: { id: attempt.id }, data: { state: "done", finishedAt } });
  change.tally.attempts.push({ kind: attempt.kind, outcome: "done" });
  await change.tx.task.update({ where: taskKey(attempt), data: { state: "done", key, sha256, bytes, finishedAt } });
  const result = { resultKey: key, resultSha256: sha256, resultBytes: bytes, sideFiles: files };
  await change.update({ state: "done", ...result, finishedAt, waitingFor: null, waitingSince: null });
  change.note("info", `done: ${bytes} bytes`);
}

import type { Logger } from "@framefarm/contracts";
import { failAttempt } from "../control/failures.ts";
import type { Database } from "../database.ts";
import type { JobStore } from "../jobs/job-store.ts";

/** An entry is made only for an idle agent. If none has claimed it by now, the queue has lost it or the agent is gone. */
const CLAIM_SECONDS = 8;
/** Rounds further apart show that this replica, and so perhaps heartbeats, could not reach the database. */
const GAP_MILLISECONDS = 5000;
const STRIKES = 3;
const ASIDE_MINUTES = 10;
/** The speed is a mean over about this long. */
const SPEED_SECONDS = 60;

/** Notices what no agent reports: lost queue entries, silent agents and bad workers. Every replica runs one. */
export class Supervisor {
  private steadySince = 0;
  private lastRound = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly db: Database,
    private readonly store: JobStore,
    private readonly log: Logger,
  ) {}

  async supervise(): Promise<void> {
    await this.endLapsedAttempts();
    await this.setBadWorkersAside();
    await this.measureSpeeds();
  }

  private async endLapsedAttempts(): Promise<void> {
    const overdue = await this.db.$queryRaw<{ id: bigint; jobId: string; leaseSeconds: number; aliveAt: Date }[]>`
      SELECT "id", "jobId", "leaseSeconds", "aliveAt" FROM "Attempt" WHERE "state" IN ('queued', 'running')
        AND "aliveAt" < now() - make_interval(secs => CASE "state" WHEN 'queued' THEN ${CLAIM_SECONDS} ELSE "leaseSeconds" END)`.catch(
      (error: unknown) => {
        this.lastRound = Number.NEGATIVE_INFINITY;
        throw error;
      },
    );
    const now = performance.now();
    if (now - this.lastRound > GAP_MILLISECONDS) this.steadySince = now;
    // After an outage of the API or the database, agents get a whole lease in which to speak again.
    for (const { id, jobId, leaseSeconds, aliveAt } of overdue) {
      if (now - this.steadySince < leaseSeconds * 1000) continue;
      await this.store.change(jobId, async (change) => {
        const attempt = await change.tx.attempt.findUnique({ where: { id, aliveAt } });
        if (attempt?.state === "running")
          await failAttempt(change, attempt, { message: `${attempt.agentId} stopped answering` });
        if (attempt?.state !== "queued") return;
        await change.drop([attempt]);
        await change.update({ unclaimed: { increment: 1 } });
      });
    }
    this.lastRound = performance.now();
  }

  /** Only if another agent did better on the same job, so that neither a bad script nor an outage empties the farm. */
  private async setBadWorkersAside(): Promise<void> {
    const agents = await this.db.$queryRaw<{ id: string }[]>`
      UPDATE "Agent" SET "asideUntil" = now() + make_interval(mins => ${ASIDE_MINUTES}) WHERE "id" IN (
        SELECT s."id" FROM (
          SELECT g."id", array_agg(a."id") AS "strikes" FROM "Agent" g CROSS JOIN LATERAL (
            -- With "=", the planner may walk the whole table by id in search of an idle agent's attempts.
            SELECT * FROM "Attempt" WHERE "agentId" BETWEEN g."id" AND g."id" AND "state" IN ('done', 'failed') AND "kind" <> 'probe'
            ORDER BY "agentId" DESC, "id" DESC LIMIT ${STRIKES}) a
          WHERE a."blamed"
          GROUP BY g."id"
          HAVING count(*) = ${STRIKES} AND max(a."startedAt") > coalesce(g."asideUntil", '-infinity')) s
        WHERE EXISTS (
          SELECT FROM "Attempt" a JOIN "Attempt" b USING ("jobId", "kind")
          WHERE a."id" = ANY(s."strikes") AND b."state" = 'done' AND b."agentId" <> s."id" AND b."finishedAt" > a."finishedAt" OFFSET 0))
      RETURNING "id"`;
    for (const { id } of agents)
      this.log.warn({ agent: id }, `set aside for ${ASIDE_MINUTES} minutes: it failed ${STRIKES} times on end`);
  }

  private async measureSpeeds(): Promise<void> {
    await this.db.$executeRaw`
      UPDATE "Job" j SET "speedAt" = now(), "speedFrames" = m."frames",
        "speedSpan" = least(j."speedSpan" + coalesce(m."seconds", 0), ${SPEED_SECONDS}),
        "speed" = CASE WHEN m."seconds" IS NULL THEN j."speed" ELSE
          (coalesce(j."speed", 0) * j."speedSpan" + greatest(m."frames" - j."speedFrames", 0)) / (j."speedSpan" + m."seconds") END
      FROM (
        SELECT "id", extract(epoch FROM now() - "speedAt")::float8 AS "seconds", "framesDone" - "framesReused" + (
          SELECT coalesce(sum(a."framesDone"), 0) FROM "Attempt" a
          WHERE a."state" = 'running' AND a."jobId" = "Job"."id" AND "kind" = 'chunk' AND NOT "backup") AS "frames"
        FROM "Job" WHERE "state" = 'rendering' AND ("speedAt" IS NULL OR "speedAt" < now() - interval '0.5 s')
        FOR NO KEY UPDATE SKIP LOCKED) m
      WHERE j."id" = m."id"`;
  }
}

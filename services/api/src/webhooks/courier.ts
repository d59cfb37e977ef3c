import type { Logger } from "@framefarm/contracts";
import type { Database, DeliveryRow, Transaction } from "../database.ts";
import type { JobChange } from "../jobs/job-change.ts";
import type { JobStore } from "../jobs/job-store.ts";
import { Routine } from "../routine.ts";
import type { AllowList } from "./allow-list.ts";
import { waitAfter } from "./backoff.ts";
import { handBack, postpone, takeDue } from "./outbox.ts";
import { type Answer, post } from "./post.ts";

const POLL_MILLISECONDS = 1000;
const TIMEOUT_SECONDS = 15;
/** If a replica dies during a try, another makes the next one this long after its start. */
const LEASE_SECONDS = 60;
const MOST_AT_ONCE = 64;
/** So that one submitter's slow receiver does not hold up the others. */
const MOST_OF_ONE_OWNER = 8;
/** How long a stop waits for answers, since a try that is broken off may reach its receiver twice. */
const GRACE_MILLISECONDS = 2000;

/** Sends the deliveries that are due. Every replica runs one. */
export class Courier {
  readonly routine: Routine;
  /** The tries that are under way, each with its job's owner. */
  private readonly sending = new Map<Promise<void>, string>();
  private readonly breakOff = new AbortController();
  private stopping = false;

  constructor(
    private readonly db: Database,
    private readonly store: JobStore,
    private readonly allowList: AllowList,
    private readonly log: Logger,
  ) {
    this.routine = new Routine("send webhooks", POLL_MILLISECONDS, () => this.startDue(), log);
  }

  wake(): void {
    this.routine.wake();
  }

  async stop(): Promise<void> {
    this.stopping = true;
    await this.routine.stop();
    const timer = setTimeout(() => this.breakOff.abort(), GRACE_MILLISECONDS);
    await Promise.all(this.sending.keys());
    clearTimeout(timer);
  }

  private async startDue(): Promise<void> {
    while (!this.stopping && this.sending.size < MOST_AT_ONCE) {
      const owners = [...this.sending.values()];
      const busy = owners.filter((owner) => owners.filter((other) => other === owner).length >= MOST_OF_ONE_OWNER);
      const delivery = await takeDue(this.db, LEASE_SECONDS, busy);
      if (!delivery) return;
      const sent = this.send(delivery)
        .catch((err: unknown) => this.log.warn({ err, jobId: delivery.jobId }, "cannot record a webhook's result"))
        .finally(() => {
          this.sending.delete(sent);
          this.wake();
        });
      this.sending.set(sent, delivery.ownerId);
    }
  }

  private async send(delivery: DeliveryRow): Promise<void> {
    // An objection counts as one failed try, so that a replica with a wrong setting loses no event.
    const objection = this.allowList.objection(new URL(delivery.url));
    const { signal } = this.breakOff;
    const answer = objection === undefined ? await post(delivery, TIMEOUT_SECONDS, signal) : { summary: objection };
    if (answer.status === undefined && signal.aborted) return handBack(this.db, delivery);
    return this.record(delivery, answer);
  }

  private async record(delivery: DeliveryRow, answer: Answer): Promise<void> {
    const { id, jobId, type, url, tries } = delivery;
    const delivered = answer.status !== undefined && answer.status >= 200 && answer.status < 300;
    const wait = delivered ? undefined : waitAfter(tries, answer, Math.random());
    const settle = (tx: Transaction): Promise<unknown> =>
      wait === undefined ? tx.delivery.deleteMany({ where: { id } }) : postpone(tx, delivery, wait);

    const level = delivered ? "info" : "warn";
    const sequel = delivered ? "delivered" : wait === undefined ? "given up" : `the next is in ${wait} s`;
    // Only the origin: viewers read this log, and many receivers keep a secret in the path.
    const message = `webhook ${type} to ${new URL(url).origin}, try ${tries}: ${answer.summary}; ${sequel}`;
    const settleAndNote = async (change: JobChange): Promise<true> => {
      await settle(change.tx);
      change.note(level, message);
      return true;
    };
    if (await this.store.change(jobId, settleAndNote, () => true)) return;
    // The job has been deleted.
    await settle(this.db);
    this.log[level]({ jobId }, message);
  }
}

// The deliveries that are still to be made. All times are the database's, as the clocks of replicas may differ.

import { randomUUID } from "node:crypto";
import type { DeliveryRow, Transaction } from "../database.ts";
import type { JobChange } from "../jobs/job-change.ts";
import { jobView } from "../jobs/job-view.ts";

/** For the transaction that ends a job, so that no end is without its event and no event without its end. */
export async function announceEnd({ tx, job }: JobChange): Promise<void> {
  const webhook = await tx.webhook.findUnique({ where: { jobId: job.id } });
  if (!webhook) return;
  const [id, type, data] = [`msg_${randomUUID()}`, `job.${job.state}`, jobView(job, 0)];
  const body = JSON.stringify({ type, timestamp: data.finishedAt, data });
  await tx.$executeRaw`
    INSERT INTO "Delivery" ("id", "jobId", "ownerId", "url", "secret", "type", "body")
    VALUES (${id}, ${job.id}::uuid, ${job.ownerId}, ${webhook.url}, ${webhook.secret}, ${type}, ${body})`;
}

/** Takes the delivery that has been due longest, and hides it from other replicas for the time of the lease. */
export async function takeDue(
  db: Transaction,
  leaseSeconds: number,
  exceptOwners: readonly string[],
): Promise<DeliveryRow | undefined> {
  const [delivery] = await db.$queryRaw<DeliveryRow[]>`
    UPDATE "Delivery" SET "tries" = "tries" + 1, "dueAt" = now() + make_interval(secs => ${leaseSeconds})
    WHERE "id" = (
      SELECT "id" FROM "Delivery" WHERE "dueAt" <= now() AND "ownerId" <> ALL(${exceptOwners}::text[])
      ORDER BY "dueAt" LIMIT 1 FOR UPDATE SKIP LOCKED)
    RETURNING *`;
  return delivery;
}

/** Changes nothing if the lease has lapsed and another try has begun. */
export async function postpone(tx: Transaction, { id, tries }: DeliveryRow, seconds: number): Promise<void> {
  await tx.$executeRaw`
    UPDATE "Delivery" SET "dueAt" = now() + make_interval(secs => ${seconds}) WHERE "id" = ${id} AND "tries" = ${tries}`;
}

/** Makes it due again, as if it had not been taken. */
export async function handBack(tx: Transaction, { id, tries }: DeliveryRow): Promise<void> {
  await tx.$executeRaw`
    UPDATE "Delivery" SET "dueAt" = now(), "tries" = "tries" - 1 WHERE "id" = ${id} AND "tries" = ${tries}`;
}

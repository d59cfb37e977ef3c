import { LRUCache } from "lru-cache";
import type { Database } from "../database.ts";

/** Who has asked for a preview or a check, whether or not a worker was there. Autoscalers go by it. */
export class Demand {
  private readonly recorded = new LRUCache<string, true>({ max: 10_000, ttl: 5000 });

  constructor(private readonly db: Database) {}

  async note(ownerId: string): Promise<void> {
    if (this.recorded.has(ownerId)) return;
    await this.db.$executeRaw`
      INSERT INTO "PreviewDemand" ("ownerId") VALUES (${ownerId}) ON CONFLICT ("ownerId") DO UPDATE SET "askedAt" = now()`;
    this.recorded.set(ownerId, true);
  }

  /** The owners of the last minute. */
  async count(): Promise<number> {
    const [row] = await this.db.$queryRaw<{ owners: number }[]>`
      SELECT count(*)::int AS "owners" FROM "PreviewDemand" WHERE "askedAt" > now() - interval '1 minute'`;
    return row?.owners ?? 0;
  }
}

import { LRUCache } from "lru-cache";
import { type Database, Prisma } from "../database.ts";

/** How many owners have asked for a preview or a check in the last minute, whether or not a worker was there. */
export const PREVIEW_DEMAND: Prisma.Sql = Prisma.sql`
  (SELECT count(*)::int FROM "PreviewDemand" WHERE "askedAt" > now() - interval '1 minute')`;

/** Records that demand, for autoscalers. */
export class Demand {
  private readonly recorded = new LRUCache<string, true>({ max: 10_000, ttl: 5000 });

  constructor(private readonly db: Database) {}

  async note(ownerId: string): Promise<void> {
    if (this.recorded.has(ownerId)) return;
    await this.db.$executeRaw`
      INSERT INTO "PreviewDemand" ("ownerId") VALUES (${ownerId}) ON CONFLICT ("ownerId") DO UPDATE SET "askedAt" = now()`;
    this.recorded.set(ownerId, true);
  }
}

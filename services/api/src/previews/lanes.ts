import { createHash } from "node:crypto";
import { FilterEntry } from "@framefarm/contracts";
import { type Database, Prisma } from "../database.ts";
import { AVAILABLE } from "../scheduling/crews.ts";

/** A worker that takes previews, and the replica that holds its stream. */
export interface Lane {
  readonly agentId: string;
  readonly replica: string;
}

const HELD = Prisma.sql`"heldAt" > now() - interval '10 s'`;

/** Which workers take previews, for all replicas to see. */
export class Lanes {
  constructor(private readonly db: Database) {}

  async open({ agentId, replica }: Lane, filters: readonly FilterEntry[]): Promise<void> {
    await this.db.$executeRaw`
      INSERT INTO "PreviewLane" ("agentId", "replica", "filters") VALUES (${agentId}, ${replica}, ${JSON.stringify(filters)}::jsonb)
      ON CONFLICT ("agentId") DO UPDATE SET "replica" = excluded."replica", "heldAt" = now()`;
  }

  async close(lane: Lane): Promise<void> {
    await this.db.previewLane.deleteMany({ where: { agentId: lane.agentId, replica: lane.replica } });
  }

  /** Keeps these lanes of a replica open, and clears away what replicas that have died left behind. */
  async renew(replica: string, agentIds: readonly string[]): Promise<void> {
    await this.db.$executeRaw`
      WITH lanes AS (
        DELETE FROM "PreviewLane" WHERE "heldAt" < now() - interval '1 day' AND "replica" <> ${replica}
      ), letters AS (DELETE FROM "PreviewLetter" WHERE "sentAt" < now() - interval '1 minute')
      UPDATE "PreviewLane" SET "heldAt" = now() WHERE "replica" = ${replica} AND "agentId" = ANY(${agentIds}::text[])`;
  }

  held(): Promise<Lane[]> {
    return this.db.$queryRaw`SELECT "agentId", "replica" FROM "PreviewLane" WHERE ${HELD}`;
  }

  /**
   * The same one for an owner at every replica, for as long as it is available: that with the highest hash of both
   * names. Among the workers that offer all `needs`, those come first that have more of the plugins' `filters`.
   */
  async choose(ownerScope: string, needs: readonly string[], filters: readonly string[]): Promise<Lane | undefined> {
    const able = await this.db.$queryRaw<(Lane & { matches: number })[]>`
      SELECT "agentId", "replica",
        (SELECT count(*)::int FROM jsonb_array_elements(a."filters") f WHERE f->>0 = ANY(${filters}::text[])) AS "matches"
      FROM "PreviewLane" JOIN "Agent" a ON "id" = "agentId"
      WHERE ${HELD} AND ${AVAILABLE} AND "offers" @> ${JSON.stringify(needs)}::jsonb`;
    const ranked = able.map((lane) => ({
      ...lane,
      rank: createHash("sha256").update(`${ownerScope} ${lane.agentId}`).digest().readUInt32BE(),
    }));
    return ranked.sort((a, b) => b.matches - a.matches || b.rank - a.rank)[0];
  }

  /** Those of all workers' plugins, each once. */
  async filters(): Promise<FilterEntry[]> {
    const rows = await this.db.$queryRaw<{ entry: unknown }[]>`
      SELECT DISTINCT jsonb_array_elements("filters") AS "entry" FROM "PreviewLane" WHERE ${HELD}`;
    return rows.map(({ entry }) => FilterEntry.parse(entry));
  }
}

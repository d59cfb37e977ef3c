import { storageKeys } from "@framefarm/contracts";
import { type Digest, type Storage, upload, WrongHash } from "@framefarm/storage";
import { type Database, Lock, type Transaction, takeLock } from "../database.ts";
import { Refusal } from "../refusal.ts";
import type { Caller } from "../tokens.ts";

const NAMES_SHOWN = 5;

/** Uploaded files, stored once by content. A caller can use only those that it has uploaded itself. */
export class Assets {
  constructor(
    private readonly db: Database,
    private readonly storage: Storage,
  ) {}

  async store({ id: ownerId }: Caller, sha256: string, body: AsyncIterable<Uint8Array>): Promise<Digest> {
    const key = storageKeys.asset(sha256);
    const digest = await upload(this.storage, key, body, sha256).catch((error: unknown) => {
      throw error instanceof WrongHash ? new Refusal(422, error.message) : error;
    });
    await this.db.$transaction(async (tx) => {
      await takeLock(tx, Lock.asset, sha256);
      if ((await this.storage.size(key)) === undefined)
        throw new Refusal(503, "an older copy of this asset expired during the upload; send it again");
      const where = { sha256_ownerId: { sha256, ownerId } };
      await tx.asset.upsert({ where, create: { ...digest, ownerId }, update: { usedAt: new Date() } });
    });
    return digest;
  }

  /** Undefined if the caller has to upload it, as also when storage has lost it. Asking counts as a use. */
  async size(caller: Caller, sha256: string): Promise<number | undefined> {
    return (await use(this.db, caller.id, [sha256])).size > 0
      ? this.storage.size(storageKeys.asset(sha256))
      : undefined;
  }
}

/** Marks those that the owner has as used, which keeps them from expiring, and gives them. */
async function use(tx: Transaction, ownerId: string, hashes: readonly string[]): Promise<Set<string>> {
  const rows = await tx.$queryRaw<{ sha256: string }[]>`
    UPDATE "Asset" SET "usedAt" = greatest(now(), "usedAt" + interval '1 ms') WHERE "ownerId" = ${ownerId} AND "sha256" IN (
      SELECT "sha256" FROM "Asset" WHERE "ownerId" = ${ownerId} AND "sha256" = ANY(${hashes}::text[]) ORDER BY "sha256" FOR UPDATE)
    RETURNING "sha256"`;
  return new Set(rows.map(({ sha256 }) => sha256));
}

/** For the transaction that makes a job unfinished. Throws unless its owner has all of these pairs of name and hash. */
export async function useAssets(
  tx: Transaction,
  ownerId: string,
  assets: readonly (readonly [string, string])[],
): Promise<void> {
  const present = await use(
    tx,
    ownerId,
    assets.map(([, sha256]) => sha256),
  );
  const missing = assets.filter(([, sha256]) => !present.has(sha256));
  if (missing.length === 0) return;
  const shown = missing.slice(0, NAMES_SHOWN).map(([name, sha256]) => `"${name}" (${sha256})`);
  const more = missing.length > NAMES_SHOWN ? ` and ${missing.length - NAMES_SHOWN} more` : "";
  throw new Refusal(422, `missing assets: ${shown.join(", ")}${more}; upload each with PUT /v1/assets/{sha256}`);
}

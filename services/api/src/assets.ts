import { storageKeys } from "@framefarm/contracts";
import { type Storage, upload, WrongHash } from "@framefarm/storage";
import type { Database } from "./database.ts";
import { Refusal } from "./refusal.ts";
import type { Caller } from "./tokens.ts";

/** PostgreSQL takes 65,535 parameters in a statement. */
const HASHES_PER_QUERY = 10_000;

/** Uploaded files, stored once by content. A caller can use only those that it has uploaded itself. */
export class Assets {
  constructor(
    private readonly db: Database,
    private readonly storage: Storage,
  ) {}

  async store(
    caller: Caller,
    sha256: string,
    body: AsyncIterable<Uint8Array>,
  ): Promise<{ sha256: string; bytes: number }> {
    const digest = await upload(this.storage, storageKeys.asset(sha256), body, sha256).catch((error: unknown) => {
      throw error instanceof WrongHash ? new Refusal(422, error.message) : error;
    });
    await this.db.asset.createMany({ data: { ...digest, ownerId: caller.id }, skipDuplicates: true });
    return digest;
  }

  /** Undefined if the caller has to upload it, as also when storage has lost it. */
  async size(caller: Caller, sha256: string): Promise<number | undefined> {
    return (await this.missing(caller, [sha256])).size > 0 ? undefined : this.storage.size(storageKeys.asset(sha256));
  }

  async missing(caller: Caller, hashes: readonly string[]): Promise<Set<string>> {
    const missing = new Set(hashes);
    for (let next = 0; next < hashes.length; next += HASHES_PER_QUERY) {
      const where = { ownerId: caller.id, sha256: { in: hashes.slice(next, next + HASHES_PER_QUERY) } };
      for (const { sha256 } of await this.db.asset.findMany({ where, select: { sha256: true } }))
        missing.delete(sha256);
    }
    return missing;
  }
}

import { randomUUID } from "node:crypto";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import {
  type ApiSettings,
  atMost,
  type Logger,
  storageKeys,
  UPLOAD_PART_BYTES,
  type Upload,
  type UploadResult,
} from "@framefarm/contracts";
import type { Storage } from "@framefarm/storage";
import { type Database, Lock, takeLock } from "../database.ts";
import { Refusal } from "../refusal.ts";
import type { Caller } from "../tokens.ts";
import type { Assets } from "./assets.ts";

/** Long enough for a weekend. */
const ABANDONED_DAYS = 3;
const DAY_MILLISECONDS = 86_400_000;
/** If a replica dies while it joins, another takes over after this long. */
const LEASE_MILLISECONDS = 30_000;
/** Well within the time that proxies wait for an answer. */
const ANSWER_MILLISECONDS = 10_000;
const POLL_MILLISECONDS = 1000;
const PARTS_NAMED = 5;

interface Row {
  readonly id: string;
  readonly sha256: string;
  readonly bytes: bigint;
}

const partCount = ({ bytes }: Row): number => Math.ceil(Number(bytes) / UPLOAD_PART_BYTES);
const newLease = (): { joiningUntil: Date; usedAt: Date } => ({
  joiningUntil: new Date(Date.now() + LEASE_MILLISECONDS),
  usedAt: new Date(),
});

/** Assets that arrive in parts. Each caller's uploads are its own, and storage is what says which parts are there. */
export class Uploads {
  private readonly joins = new Set<Promise<void>>();
  private readonly stopping = new AbortController();

  constructor(
    private readonly db: Database,
    private readonly storage: Storage,
    private readonly assets: Assets,
    private readonly limits: Pick<ApiSettings, "FRAMEFARM_MAX_UPLOAD_GB" | "FRAMEFARM_KEEP_DAYS">,
    private readonly log: Logger,
  ) {}

  /** Finds the upload, or starts it. One that failed, or had another size, starts afresh. */
  async open({ id: ownerId }: Caller, sha256: string, bytes: number): Promise<Upload> {
    const most = Math.ceil(this.limits.FRAMEFARM_MAX_UPLOAD_GB * 2 ** 30);
    if (bytes > most) throw new Refusal(413, `an upload may have ${most} bytes`);
    const row = await this.db.$transaction(async (tx) => {
      await takeLock(tx, Lock.asset, sha256);
      await tx.upload.deleteMany({
        where: { ownerId, sha256, OR: [{ bytes: { not: bytes } }, { error: { not: null } }] },
      });
      return tx.upload.upsert({
        where: { ownerId_sha256: { ownerId, sha256 } },
        create: { id: randomUUID(), ownerId, sha256, bytes },
        update: { usedAt: new Date() },
      });
    });
    return { sha256, bytes, partBytes: UPLOAD_PART_BYTES, missing: await this.missing(row) };
  }

  async storePart(caller: Caller, sha256: string, index: number, body: AsyncIterable<Uint8Array>): Promise<void> {
    const row = await this.find(caller, sha256);
    if (!row || row.error !== null) throw noUpload(sha256);
    if (index >= partCount(row)) throw new Refusal(422, `the parts of this upload are 0 to ${partCount(row) - 1}`);
    const wanted = Math.min(UPLOAD_PART_BYTES, Number(row.bytes) - index * UPLOAD_PART_BYTES);
    async function* measured(): AsyncGenerator<Uint8Array> {
      let bytes = 0;
      for await (const block of body) {
        bytes += block.length;
        yield block;
      }
      if (bytes !== wanted) throw new Refusal(422, `part ${index} must have ${wanted} bytes (got ${bytes})`);
    }
    await this.storage.put(storageKeys.uploadPart(row.id, index), Readable.from(measured(), { objectMode: false }));
    await this.db.upload.updateMany({ where: { id: row.id }, data: { usedAt: new Date() } });
  }

  /** Makes the asset of the parts. That goes on after the answer if it takes long, and any replica can be asked again. */
  async complete(caller: Caller, sha256: string): Promise<UploadResult> {
    const row = await this.find(caller, sha256);
    if (row?.error === null) {
      const { count } = await this.db.upload.updateMany({
        where: { id: row.id, error: null, OR: [{ joiningUntil: null }, { joiningUntil: { lt: new Date() } }] },
        data: newLease(),
      });
      if (count === 0) await sleep(POLL_MILLISECONDS);
      else await atMost(ANSWER_MILLISECONDS, this.startJoin(caller, row));
    }
    const left = await this.find(caller, sha256);
    if (left?.error) throw new Refusal(422, left.error);
    if (left) return { state: "joining", sha256, bytes: Number(left.bytes) };
    const bytes = await this.assets.size(caller, sha256);
    if (bytes === undefined) throw noUpload(sha256);
    return { state: "done", sha256, bytes };
  }

  /** Removes the uploads that were abandoned, and the parts that belong to none. */
  async expire(): Promise<void> {
    const days = Math.min(ABANDONED_DAYS, this.limits.FRAMEFARM_KEEP_DAYS);
    await this.db.upload.deleteMany({ where: { usedAt: { lt: new Date(Date.now() - days * DAY_MILLISECONDS) } } });
    // In this order, as a row is made before its parts.
    const stored = new Set<string>();
    for await (const { key } of this.storage.list(storageKeys.uploads)) stored.add(key.replace(/[^/]*$/, ""));
    for (const { id } of await this.db.upload.findMany({ where: { error: null }, select: { id: true } }))
      stored.delete(storageKeys.upload(id));
    stored.delete(storageKeys.uploads);
    for (const prefix of stored) await this.storage.deleteAll(prefix);
  }

  /** Hands unfinished joins back, for the next request to start again. */
  async stop(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.joins);
  }

  private find({ id: ownerId }: Caller, sha256: string): Promise<(Row & { error: string | null }) | null> {
    return this.db.upload.findUnique({ where: { ownerId_sha256: { ownerId, sha256 } } });
  }

  private async missing(row: Row): Promise<number[]> {
    const stored = new Set<string>();
    for await (const { key } of this.storage.list(storageKeys.upload(row.id))) stored.add(key);
    const all = Array.from({ length: partCount(row) }, (_, index) => index);
    return all.filter((index) => !stored.has(storageKeys.uploadPart(row.id, index)));
  }

  private startJoin(caller: Caller, row: Row): Promise<void> {
    const join = this.join(caller, row);
    const settled: Promise<void> = join
      .catch((err: unknown) => {
        if (!(err instanceof Refusal)) this.log.warn({ err }, "cannot join an upload now");
      })
      .finally(() => this.joins.delete(settled));
    this.joins.add(settled);
    return join;
  }

  private async join(caller: Caller, row: Row): Promise<void> {
    const where = { id: row.id };
    const renewal = setInterval(() => {
      // If it fails, the worst is that a second replica joins the same bytes.
      this.db.upload.updateMany({ where, data: newLease() }).catch(() => {});
    }, LEASE_MILLISECONDS / 3);
    try {
      const missing = await this.missing(row);
      if (missing.length > 0) {
        const more = missing.length > PARTS_NAMED ? ` and ${missing.length - PARTS_NAMED} more` : "";
        throw new Refusal(409, `these parts are missing: ${missing.slice(0, PARTS_NAMED).join(", ")}${more}`);
      }
      await this.assets.store(caller, row.sha256, this.content(row));
      await this.db.upload.deleteMany({ where });
    } catch (error) {
      const wrongHash = error instanceof Refusal && error.statusCode === 422;
      const data = wrongHash ? { error: `${error.message}; its parts were dropped` } : { joiningUntil: null };
      await this.db.upload.updateMany({ where, data });
      if (!wrongHash) throw error;
    } finally {
      clearInterval(renewal);
    }
    await this.storage.deleteAll(storageKeys.upload(row.id));
  }

  private async *content(row: Row): AsyncGenerator<Uint8Array> {
    for (let index = 0; index < partCount(row); index++) {
      if (this.stopping.signal.aborted) throw new Refusal(503, "the API is stopping; ask again");
      yield* await this.storage.get(storageKeys.uploadPart(row.id, index));
    }
  }
}

const noUpload = (sha256: string): Refusal =>
  new Refusal(404, `there is no upload of ${sha256}; start one with POST /v1/assets/{sha256}/upload`);

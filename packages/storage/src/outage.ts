import { setTimeout as sleep } from "node:timers/promises";
import type { Storage } from "./storage.ts";

const FIRST_PAUSE_MILLISECONDS = 100;
const LONGEST_PAUSE_MILLISECONDS = 2000;

/** What a network, or a file system on one, says while the other end is away. */
const PASSING_CODES = new Set<unknown>([
  "EAI_AGAIN",
  "ECONNABORTED",
  "ECONNREFUSED",
  "ECONNRESET",
  "EHOSTDOWN",
  "EHOSTUNREACH",
  "EIO",
  "ENETDOWN",
  "ENETUNREACH",
  "ENOTCONN",
  "ENOTFOUND",
  "EPIPE",
  "ERR_STREAM_PREMATURE_CLOSE",
  "ESTALE",
  "ETIMEDOUT",
]);
/** Without 507, which is a full disk. */
const PASSING_STATUSES = new Set<unknown>([408, 429, 500, 502, 503, 504]);

export class StorageAway extends Error {
  override readonly name = "StorageAway";
}

/** An outage has lasted longer than the storage's patience. */
export class StorageLost extends Error {
  override readonly name = "StorageLost";
}

const fieldOf = (value: unknown, name: string): unknown =>
  typeof value === "object" && value !== null ? Reflect.get(value, name) : undefined;

/** Whether waiting may help. It cannot with a full disk, a refusal, or an object that is missing or corrupt. */
export function isOutage(error: unknown): error is Error {
  if (!(error instanceof Error) || error instanceof StorageLost) return false;
  return (
    error instanceof StorageAway ||
    error.name === "TimeoutError" ||
    PASSING_CODES.has(fieldOf(error, "code")) ||
    PASSING_STATUSES.has(fieldOf(fieldOf(error, "$metadata"), "httpStatusCode")) ||
    isOutage(error.cause)
  );
}

/** Repeats `transfer` while storage is away, for as long as its patience lasts. */
export async function outlast<Result>(
  { patience }: Pick<Storage, "patience">,
  transfer: () => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  let since: number | undefined;
  for (let pause = FIRST_PAUSE_MILLISECONDS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLISECONDS)) {
    try {
      return await transfer();
    } catch (error) {
      if (!patience || signal?.aborted || !isOutage(error)) throw error;
      if (since === undefined) patience.onOutage(error);
      since ??= performance.now();
      if (performance.now() - since >= patience.seconds * 1000) {
        const reason = error.message || fieldOf(error, "code");
        throw new StorageLost(`storage was away for ${patience.seconds} s: ${reason}`, { cause: error });
      }
    }
    // Spread out, so that a farm does not come back all at once.
    await sleep(pause * (0.5 + Math.random() / 2), undefined, { signal });
  }
}

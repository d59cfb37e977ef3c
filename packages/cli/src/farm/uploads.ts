import { createHash } from "node:crypto";
import { createReadStream, statSync } from "node:fs";
import { Readable } from "node:stream";
import { UPLOAD_PART_BYTES } from "@framefarm/contracts/uploads";
import type { Progress } from "../progress.ts";
import type { FarmClient } from "./farm-client.ts";

/** Enough to keep the line busy while the farm stores a part. */
const PARTS_AT_ONCE = 3;
const BLOCK_BYTES = 2 ** 18;

export async function hashFile(path: string, signal: AbortSignal, show?: (bytes: number) => void): Promise<string> {
  const hash = createHash("sha256");
  const file = createReadStream(path, { highWaterMark: 2 ** 20, signal });
  for await (const block of file) {
    hash.update(block);
    show?.(file.bytesRead);
  }
  return hash.digest("hex");
}

/** The bytes of a file from `start` up to `end`. `show` is told how many have been read. */
function slice(path: string, start: number, end: number, show: (bytes: number) => void): Readable {
  async function* blocks(): AsyncGenerator<Uint8Array> {
    if (start === end) return;
    const file = createReadStream(path, { start, end: end - 1, highWaterMark: BLOCK_BYTES });
    for await (const block of file) {
      show(file.bytesRead);
      yield block;
    }
  }
  return Readable.from(blocks(), { objectMode: false });
}

/** Uploads what the farm lacks of a file, and returns its SHA-256. */
export async function uploadAsset(client: FarmClient, path: string, progress: Progress): Promise<string> {
  const { size, mtimeMs } = statSync(path);
  const large = size > UPLOAD_PART_BYTES;
  const showing = (stage: string) => (bytes: number) => progress.update(stage, bytes, size, "bytes");
  const sha256 = await hashFile(path, client.signal, large ? showing("hashing") : undefined);
  if (await client.hasAsset(sha256)) return sha256;
  try {
    if (large) {
      await sendParts(client, path, sha256, size, showing("uploading"));
      progress.update("verifying the upload", 0, 0, "bytes");
      await client.completeUpload(sha256);
    } else await client.putAsset(sha256, size, () => slice(path, 0, size, showing("uploading")));
  } catch (error) {
    client.signal.throwIfAborted();
    // Another command with this token may have completed the same upload.
    if (large && (await client.hasAsset(sha256).catch(() => false))) return sha256;
    const changed = statSync(path, { throwIfNoEntry: false })?.mtimeMs !== mtimeMs;
    const reason = changed ? "it changed meanwhile" : error instanceof Error ? error.message : error;
    throw new Error(`cannot upload ${path}: ${reason}`);
  }
  return sha256;
}

async function sendParts(
  client: FarmClient,
  path: string,
  sha256: string,
  size: number,
  show: (bytes: number) => void,
): Promise<void> {
  const { partBytes, missing } = await client.openUpload(sha256, size);
  const lengthOf = (part: number): number => Math.min(partBytes, size - part * partBytes);
  let sent = size - missing.reduce((sum, part) => sum + lengthOf(part), 0);
  show(sent);
  const send = async (): Promise<void> => {
    for (let part = missing.shift(); part !== undefined; part = missing.shift()) {
      const [start, length] = [part * partBytes, lengthOf(part)];
      let counted = 0;
      const count = (bytes: number): void => {
        sent += bytes - counted;
        counted = bytes;
        show(sent);
      };
      await client.putPart(sha256, part, length, () => slice(path, start, start + length, count));
    }
  };
  const senders = Array.from({ length: PARTS_AT_ONCE }, send);
  try {
    await Promise.all(senders);
  } finally {
    // After a failure, the others must not go on drawing the bar.
    missing.length = 0;
    await Promise.allSettled(senders);
  }
}

import { constants, open } from "node:fs/promises";
import { basename } from "node:path";
import { type Digest, outlast, type Storage, upload } from "@framefarm/storage";

/**
 * Stores a file that a render process has written; undefined if there is none. The worker may read more than its
 * child, so it follows no link that is left there, and waits on no pipe.
 */
async function uploadOnce(
  storage: Storage,
  key: string,
  path: string,
  signal: AbortSignal,
): Promise<Digest | undefined> {
  const notPlain = (): Error => new Error(`what the render process left as its ${basename(path)} is not a plain file`);
  const flags = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK | constants.O_NOCTTY;
  const file = await open(path, flags).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ENOENT") throw error.code === "ELOOP" || error.code === "ENXIO" ? notPlain() : error;
  });
  if (!file) return undefined;
  try {
    const status = await file.stat();
    if (!status.isFile() || status.nlink > 1) throw notPlain();
    // No further than its present end, as the process could go on writing.
    const range = { end: Math.max(0, status.size - 1), highWaterMark: 2 ** 20, autoClose: false, signal };
    const content = { [Symbol.asyncIterator]: () => file.createReadStream(range)[Symbol.asyncIterator]() };
    return await upload(storage, key, content);
  } finally {
    await file.close();
  }
}

/** As `uploadOnce`, but it waits out an outage of storage. */
export function uploadResult(
  storage: Storage,
  key: string,
  path: string,
  signal: AbortSignal,
): Promise<Digest | undefined> {
  return outlast(storage, () => uploadOnce(storage, key, path, signal), signal);
}

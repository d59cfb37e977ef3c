import { constants, type FileHandle, open } from "node:fs/promises";
import { basename } from "node:path";
import { type Digest, outlast, type Storage, upload } from "@framefarm/storage";

/**
 * Uses a file that a render process has written; undefined if there is none. The worker may read more than its
 * child, so it follows no link that is left there, and waits on no pipe.
 */
async function withResult<Result>(
  path: string,
  use: (file: FileHandle, size: number) => Promise<Result>,
): Promise<Result | undefined> {
  const notPlain = (): Error => new Error(`what the render process left as its ${basename(path)} is not a plain file`);
  const flags = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK | constants.O_NOCTTY;
  const file = await open(path, flags).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ENOENT") throw error.code === "ELOOP" || error.code === "ENXIO" ? notPlain() : error;
  });
  if (!file) return undefined;
  try {
    const status = await file.stat();
    if (!status.isFile() || status.nlink > 1) throw notPlain();
    return await use(file, status.size);
  } finally {
    await file.close();
  }
}

/** No further than its present end, as the process could go on writing. */
function contentOf(file: FileHandle, size: number, signal?: AbortSignal): AsyncIterable<Buffer> {
  const range = { end: Math.max(0, size - 1), highWaterMark: 2 ** 20, autoClose: false, signal };
  return { [Symbol.asyncIterator]: () => file.createReadStream(range)[Symbol.asyncIterator]() };
}

/** Stores such a file, and waits out an outage of storage. */
export function uploadResult(
  storage: Storage,
  key: string,
  path: string,
  signal: AbortSignal,
): Promise<Digest | undefined> {
  const once = () => withResult(path, (file, size) => upload(storage, key, contentOf(file, size, signal)));
  return outlast(storage, once, signal);
}

/** Reads such a file, which must be there. */
export async function readResult(path: string, mostBytes: number): Promise<Buffer> {
  const bytes = await withResult(path, async (file, size) => {
    if (size > mostBytes)
      throw new Error(`the render process left more than ${mostBytes} bytes as its ${basename(path)}`);
    const blocks: Buffer[] = [];
    for await (const block of contentOf(file, size)) blocks.push(block);
    return Buffer.concat(blocks);
  });
  if (!bytes) throw new Error(`the render process left no ${basename(path)}`);
  return bytes;
}

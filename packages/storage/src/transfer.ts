import { createHash } from "node:crypto";
import { createReadStream, createWriteStream } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { outlast } from "./outage.ts";
import type { Storage } from "./storage.ts";

export interface Digest {
  readonly sha256: string;
  readonly bytes: number;
}

export class WrongHash extends Error {
  override readonly name = "WrongHash";

  constructor(
    what: string,
    expected: string,
    readonly found: string,
  ) {
    super(`${what} has the SHA-256 ${found}, not ${expected}`);
  }
}

/** Passes bytes on and measures them. With `expected`, other content fails before the stream ends. */
class Meter {
  digest: Digest = { sha256: "", bytes: 0 };

  constructor(
    private readonly what: string,
    private readonly expected?: string,
  ) {}

  async *pass(source: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    const hash = createHash("sha256");
    let bytes = 0;
    for await (const block of source) {
      hash.update(block);
      bytes += block.length;
      yield block;
    }
    const sha256 = hash.digest("hex");
    if (this.expected !== undefined && sha256 !== this.expected) throw new WrongHash(this.what, this.expected, sha256);
    this.digest = { sha256, bytes };
  }
}

/** Stores `body`, unless it lacks the `expected` hash: then it throws WrongHash and nothing is stored. */
export async function upload(
  storage: Storage,
  key: string,
  body: AsyncIterable<Uint8Array>,
  expected?: string,
): Promise<Digest> {
  const meter = new Meter("the upload", expected);
  await storage.put(key, Readable.from(meter.pass(body), { objectMode: false }));
  return meter.digest;
}

/** Waits out an outage, as do the functions below. */
export function uploadFile(storage: Storage, key: string, path: string, signal?: AbortSignal): Promise<Digest> {
  // Opened only once it is read, so that no error can come before there is a listener.
  async function* content(): AsyncGenerator<Uint8Array> {
    yield* createReadStream(path, { highWaterMark: 2 ** 20, signal });
  }
  return outlast(storage, () => upload(storage, key, content()), signal);
}

/** The file appears only if it is whole and, with `sha256`, has that hash. */
export async function downloadFile(
  storage: Storage,
  key: string,
  path: string,
  { sha256, signal }: { readonly sha256?: string; readonly signal?: AbortSignal } = {},
): Promise<void> {
  const meter = new Meter(`the stored object ${key}`, sha256);
  const partial = `${path}.${crypto.randomUUID()}`;
  const fetch = async (): Promise<void> =>
    pipeline(await storage.get(key), (source) => meter.pass(source), createWriteStream(partial), { signal });
  try {
    await outlast(storage, fetch, signal);
    await rename(partial, path);
  } finally {
    await rm(partial, { force: true });
  }
}

/** Reads an object through, and throws MissingObject or WrongHash unless it has this hash. */
export function checkObject(storage: Storage, key: string, sha256: string, signal?: AbortSignal): Promise<void> {
  const meter = new Meter(`the stored object ${key}`, sha256);
  const read = async (): Promise<void> => {
    const nowhere = new Writable({ write: (_block, _encoding, done) => done() });
    await pipeline(await storage.get(key), (source) => meter.pass(source), nowhere, { signal });
  };
  return outlast(storage, read, signal);
}

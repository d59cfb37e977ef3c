import type { Readable } from "node:stream";

/** Half-open. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

export interface ListedObject {
  readonly key: string;
  readonly modifiedAt: Date;
}

/** How transfers wait for storage that is away. */
export interface Patience {
  readonly seconds: number;
  /** Called when a transfer starts to wait. */
  onOutage(error: Error): void;
}

/** Objects by key. An object appears whole or not at all. */
export interface Storage {
  /** Makes the bucket unless it exists. A folder needs no such step. */
  createBucket?(): Promise<void>;
  /** For `outlast` and the transfers of files. The methods here never wait. */
  readonly patience?: Patience;
  /** If `body` fails, nothing is stored and what was there stays. */
  put(key: string, body: Readable): Promise<void>;
  /** Throws MissingObject. */
  get(key: string, range?: ByteRange): Promise<Readable>;
  /** Undefined if there is no such object. */
  size(key: string): Promise<number | undefined>;
  /** `prefix` ends with a slash. Uploads to a folder that are unfinished are listed too, with a suffix after a dot. */
  list(prefix: string): AsyncIterable<ListedObject>;
  /** Does nothing if there is no such object. */
  delete(key: string): Promise<void>;
  /** `prefix` ends with a slash. */
  deleteAll(prefix: string): Promise<void>;
  /** Throws unless the storage can be reached. */
  check(): Promise<void>;
  /** The file that holds an object, if it is on this machine and need not be downloaded. */
  localPath(key: string): string | undefined;
  close(): void;
}

export class MissingObject extends Error {
  override readonly name = "MissingObject";

  constructor(key: string) {
    super(`storage has no object ${key}`);
  }
}

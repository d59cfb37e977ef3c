import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { InputFile } from "./file-tree.ts";

/** Raise this when what is stored, or how it is worked out, changes. Old indexes are then not found, and rebuilt. */
const INDEX_VERSION = 2;
const DIGEST_BYTES = 32;

export interface CachePolicy {
  readonly read: boolean;
  readonly write: boolean;
}

export interface IndexKey {
  readonly topic: string;
  /** That of a file. For an index of several files, theirs on a line each. */
  readonly identity: string;
}

/** Where indexes last from one run to the next. */
export interface IndexShelf {
  read(key: IndexKey): Buffer | undefined;
  /** Replaces what is there. */
  write(key: IndexKey, bytes: Buffer): void;
}

const digest = (data: string | Uint8Array): Buffer => createHash("sha256").update(data).digest();

export function indexName({ topic, identity }: IndexKey): string {
  return digest(JSON.stringify([INDEX_VERSION, topic, identity])).toString("hex");
}

/** Keeps what took a pass over a media file to learn. It is only a cache: what is missing or damaged is rebuilt. */
export class IndexStore {
  private readonly loaded = new Map<string, Buffer>();
  private readonly shelf: IndexShelf | undefined;

  /** Without a shelf or a folder, indexes last as long as the store. */
  constructor(place: IndexShelf | string | undefined) {
    this.shelf = typeof place === "string" ? new IndexFolder(place) : place;
  }

  /** `topic` tells the indexes of one file apart, and always goes with the same type of result. */
  get<Index>({ identity }: Pick<InputFile, "identity">, topic: string, policy: CachePolicy, build: () => Index): Index {
    const key = { topic, identity };
    const name = indexName(key);
    let bytes = this.loaded.get(name) ?? (policy.read ? intact(this.shelf?.read(key)) : undefined);
    if (!bytes) {
      bytes = serialize(build());
      if (policy.write) this.shelf?.write(key, Buffer.concat([digest(bytes), bytes]));
    }
    this.loaded.set(name, bytes);
    return deserialize(bytes);
  }
}

function intact(stored: Buffer | undefined): Buffer | undefined {
  if (!stored) return undefined;
  const bytes = stored.subarray(DIGEST_BYTES);
  if (!digest(bytes).equals(stored.subarray(0, DIGEST_BYTES))) return undefined;
  try {
    // Throws for the serialisation of a newer Node.
    deserialize(bytes);
    return bytes;
  } catch {
    return undefined;
  }
}

class IndexFolder implements IndexShelf {
  constructor(private readonly folder: string) {}

  read(key: IndexKey): Buffer | undefined {
    try {
      return readFileSync(join(this.folder, indexName(key)));
    } catch {
      return undefined;
    }
  }

  write(key: IndexKey, bytes: Buffer): void {
    const path = join(this.folder, indexName(key));
    const partial = `${path}.${randomUUID()}`;
    try {
      mkdirSync(this.folder, { recursive: true });
    } catch {
      // A read-only home folder should not stop a render.
      return;
    }
    try {
      writeFileSync(partial, bytes);
      renameSync(partial, path);
    } catch {
      rmSync(partial, { force: true });
    }
  }
}

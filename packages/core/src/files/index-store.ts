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

const digest = (data: string | Uint8Array): Buffer => createHash("sha256").update(data).digest();

/** Keeps what took a pass over a media file to learn. It is only a cache: what is missing or damaged is rebuilt. */
export class IndexStore {
  /** The names of the files in the folder that this store has read or written. */
  readonly stored = new Set<string>();
  private readonly loaded = new Map<string, Buffer>();

  /** Without a folder, indexes last as long as the store. */
  constructor(private readonly folder: string | undefined) {}

  /** `topic` tells the indexes of one file apart, and always goes with the same type of result. */
  get<Index>(file: InputFile, topic: string, policy: CachePolicy, build: () => Index): Index {
    const name = digest(`${INDEX_VERSION}\n${topic}\n${file.identity}`).toString("hex");
    let bytes = this.loaded.get(name) ?? (policy.read ? this.read(name) : undefined);
    if (!bytes) {
      bytes = serialize(build());
      if (policy.write) this.write(name, bytes);
    }
    this.loaded.set(name, bytes);
    return deserialize(bytes);
  }

  private read(name: string): Buffer | undefined {
    if (this.folder === undefined) return undefined;
    try {
      const file = readFileSync(join(this.folder, name));
      const bytes = file.subarray(DIGEST_BYTES);
      if (!digest(bytes).equals(file.subarray(0, DIGEST_BYTES))) return undefined;
      // Throws for the serialisation of a newer Node.
      deserialize(bytes);
      this.stored.add(name);
      return bytes;
    } catch {
      return undefined;
    }
  }

  private write(name: string, bytes: Buffer): void {
    if (this.folder === undefined) return;
    const partial = join(this.folder, `${name}.${randomUUID()}`);
    try {
      mkdirSync(this.folder, { recursive: true });
    } catch {
      // A read-only home folder should not stop a render.
      return;
    }
    try {
      writeFileSync(partial, Buffer.concat([digest(bytes), bytes]));
      renameSync(partial, join(this.folder, name));
      this.stored.add(name);
    } catch {
      rmSync(partial, { force: true });
    }
  }
}

import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import { access, constants, mkdir, open, readdir, rename, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { StorageAway } from "./outage.ts";
import { type ByteRange, type ListedObject, MissingObject, type Patience, type Storage } from "./storage.ts";

const BLOCK_BYTES = 2 ** 20;

/** Tells the storage from the empty folder that is left while its file system is not mounted. */
const MARKER = ".framefarm";

const hasCode = (error: unknown, code: string): boolean =>
  error instanceof Error && "code" in error && error.code === code;

const KEY = /^\w[\w/-]*(\.[\w-]+\.partial)?$/;

export class FolderStorage implements Storage {
  private marked = false;

  constructor(
    private readonly root: string,
    readonly patience?: Patience,
  ) {}

  private async requirePresence(): Promise<void> {
    if (!this.marked) return;
    await access(join(this.root, MARKER)).catch((cause: unknown) => {
      throw new StorageAway(`the storage folder ${this.root} is gone, or has lost its file ${MARKER}`, { cause });
    });
  }

  /** Returns only if the error means that there is no such object. */
  private readonly unlessAbsent = async (error: unknown): Promise<undefined> => {
    if (!hasCode(error, "ENOENT")) throw error;
    await this.requirePresence();
  };

  /** Step by step, so that a root that has just gone is not made anew. */
  private async makeFolderOf(key: string): Promise<void> {
    await (this.marked ? this.requirePresence() : mkdir(this.root, { recursive: true }));
    let folder = this.root;
    for (const name of key.split("/").slice(0, -1)) {
      folder = join(folder, name);
      await mkdir(folder).catch((error: unknown) => {
        if (!hasCode(error, "EEXIST")) throw error;
      });
    }
  }

  async put(key: string, body: Readable): Promise<void> {
    const path = this.localPath(key);
    const partial = `${path}.${randomUUID()}.partial`;
    // Until the pipeline listens, an error of the body would end the process.
    body.on("error", () => {});
    try {
      await this.makeFolderOf(key);
      await pipeline(body, createWriteStream(partial, { flush: true, highWaterMark: BLOCK_BYTES }));
      await rename(partial, path);
    } catch (error) {
      body.destroy();
      await rm(partial, { force: true });
      await this.unlessAbsent(error);
      throw error;
    }
  }

  async get(key: string, range?: ByteRange): Promise<Readable> {
    const file = await open(this.localPath(key)).catch(this.unlessAbsent);
    if (!file) throw new MissingObject(key);
    return file.createReadStream({
      highWaterMark: BLOCK_BYTES,
      ...(range && { start: range.start, end: range.end - 1 }),
    });
  }

  async size(key: string): Promise<number | undefined> {
    return (await stat(this.localPath(key)).catch(this.unlessAbsent))?.size;
  }

  async *list(prefix: string): AsyncGenerator<ListedObject> {
    const entries = await readdir(this.localPath(prefix), { withFileTypes: true }).catch(this.unlessAbsent);
    for (const entry of entries ?? []) {
      const key = prefix + entry.name;
      if (!KEY.test(key)) continue;
      if (entry.isDirectory()) yield* this.list(`${key}/`);
      const found = entry.isFile() && (await stat(this.localPath(key)).catch(this.unlessAbsent));
      if (found) yield { key, modifiedAt: found.mtime };
    }
  }

  async delete(key: string): Promise<void> {
    await this.requirePresence();
    await rm(this.localPath(key), { force: true });
  }

  async deleteAll(prefix: string): Promise<void> {
    await this.requirePresence();
    await rm(this.localPath(prefix), { recursive: true, force: true, maxRetries: 3 });
  }

  async check(): Promise<void> {
    if (!this.marked) {
      await mkdir(this.root, { recursive: true });
      const marker = join(this.root, MARKER);
      await access(marker).catch(() => writeFile(marker, ""));
      this.marked = true;
    }
    await this.requirePresence();
    await access(this.root, constants.W_OK);
  }

  localPath(key: string): string {
    if (!KEY.test(key)) throw new Error(`"${key}" is no storage key`);
    return join(this.root, key);
  }

  close(): void {}
}

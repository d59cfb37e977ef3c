import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import { access, constants, mkdir, open, readdir, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { type ByteRange, type ListedObject, MissingObject, type Storage } from "./storage.ts";

const BLOCK_BYTES = 2 ** 20;

const isAbsent = (error: unknown): boolean => error instanceof Error && "code" in error && error.code === "ENOENT";

const KEY = /^\w[\w/-]*(\.[\w-]+\.partial)?$/;

function unlessAbsent(error: unknown): undefined {
  if (!isAbsent(error)) throw error;
}

export class FolderStorage implements Storage {
  constructor(private readonly root: string) {}

  async put(key: string, body: Readable): Promise<void> {
    const path = this.localPath(key);
    const partial = `${path}.${randomUUID()}.partial`;
    // Until the pipeline listens, an error of the body would end the process.
    body.on("error", () => {});
    try {
      await mkdir(dirname(path), { recursive: true });
      await pipeline(body, createWriteStream(partial, { flush: true }));
      await rename(partial, path);
    } catch (error) {
      body.destroy();
      await rm(partial, { force: true });
      throw error;
    }
  }

  async get(key: string, range?: ByteRange): Promise<Readable> {
    const file = await open(this.localPath(key)).catch((error: unknown) => {
      throw isAbsent(error) ? new MissingObject(key) : error;
    });
    return file.createReadStream({
      highWaterMark: BLOCK_BYTES,
      ...(range && { start: range.start, end: range.end - 1 }),
    });
  }

  async size(key: string): Promise<number | undefined> {
    try {
      return (await stat(this.localPath(key))).size;
    } catch (error) {
      if (isAbsent(error)) return undefined;
      throw error;
    }
  }

  async *list(prefix: string): AsyncGenerator<ListedObject> {
    const entries = await readdir(this.localPath(prefix), { withFileTypes: true }).catch(unlessAbsent);
    for (const entry of entries ?? []) {
      const key = prefix + entry.name;
      if (!KEY.test(key)) continue;
      if (entry.isDirectory()) yield* this.list(`${key}/`);
      const found = entry.isFile() && (await stat(this.localPath(key)).catch(unlessAbsent));
      if (found) yield { key, modifiedAt: found.mtime };
    }
  }

  async delete(key: string): Promise<void> {
    await rm(this.localPath(key), { force: true });
  }

  async deleteAll(prefix: string): Promise<void> {
    await rm(this.localPath(prefix), { recursive: true, force: true, maxRetries: 3 });
  }

  async check(): Promise<void> {
    await mkdir(this.root, { recursive: true });
    await access(this.root, constants.W_OK);
  }

  localPath(key: string): string {
    if (!KEY.test(key)) throw new Error(`"${key}" is no storage key`);
    return join(this.root, key);
  }

  close(): void {}
}

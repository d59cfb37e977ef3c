import { link, lstat } from "node:fs/promises";
import { join } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { type rpc, Sha256, storageKeys } from "@framefarm/contracts";
import { indexName, LARGEST_PLAIN_FILE } from "@framefarm/core";
import { MissingObject, type Storage } from "@framefarm/storage";
import type { Asset, AssetCache, ReadingRun } from "./asset-cache.ts";
import { type Answer, type InputRequest, serveLink } from "./input-protocol.ts";
import { PlainFiles } from "./plain-files.ts";
import type { RenderProcess } from "./render-process.ts";
import { retrying } from "./retry.ts";

const NOTHING = new Uint8Array();
/** The runs of more readers than these are forgotten, oldest first. */
const MOST_READERS = 1024;
const READABLE_BY_ALL = 0o004;

/** Serves one render process the assets of its job, and their indexes, as it asks for them. */
export class JobInputs {
  private readonly hashes = new Set<string>();
  private readonly ownerScope: string;
  private readonly files: PlainFiles;
  private readonly found = new Map<string, Asset>();
  private readonly linked = new Map<string, Promise<boolean>>();
  private readonly runs = new Map<number, ReadingRun>();
  private closed = false;

  constructor(
    private readonly storage: Storage,
    private readonly cache: AssetCache,
    { assets, ownerScope }: rpc.Script,
    private readonly child: Pick<RenderProcess, "inputFolder" | "links" | "noteActivity" | "kill">,
    cacheShare: number = 1,
  ) {
    if (!/^[0-9a-f]+$/.test(ownerScope)) throw new Error("the API sent no owner scope; it is older than this worker");
    this.ownerScope = ownerScope;
    this.allow(assets);
    this.files = new PlainFiles(child.inputFolder, cache.capacity * cacheShare);
    for (const link of child.links) void serveLink(link, (request, body) => this.answer(request, body));
  }

  /** Adds assets of the same owner. Earlier ones stay allowed, as a decoder that was kept may still read one. */
  allow(assets: rpc.Script["assets"]): void {
    for (const { sha256 } of assets) this.hashes.add(Sha256.parse(sha256));
  }

  /** Gives its files back to the cache. */
  close(): void {
    this.closed = true;
    this.files.clear();
  }

  private async answer(request: InputRequest, body: Buffer): Promise<Answer> {
    const hashes = "asset" in request ? [request.asset] : request.identity.split("\n");
    if (!hashes.every((hash) => this.hashes.has(hash))) return { refusal: "that is not an asset of this job" };
    try {
      const bytes = await this.serve(request, body);
      this.child.noteActivity();
      return { bytes };
    } catch (cause) {
      const what = "asset" in request ? `the asset ${request.asset}` : "an index";
      const reason = cause instanceof Error ? cause.message : cause;
      // So that no script can catch the error, and no decoder take it for the end of the file.
      this.child.kill(new Error(`cannot transfer ${what}: ${reason}`, { cause }));
      throw cause;
    }
  }

  private async serve(request: InputRequest, body: Buffer): Promise<Uint8Array> {
    if (!("asset" in request)) {
      // Named here, so that a render process cannot reach the index of another asset or owner.
      const key = storageKeys.index(this.ownerScope, indexName(request));
      if (request.ask === "getIndex") return this.storedIndex(key);
      await retrying(this.storage, () => this.storage.put(key, Readable.from(body)));
      return NOTHING;
    }
    if (request.ask === "link") return Buffer.from((await this.isLinked(request.asset)) ? "1" : "0");
    if (request.ask === "file" && (await this.isLinked(request.asset))) return NOTHING;
    const asset = this.found.get(request.asset) ?? (await this.cache.find(request.asset));
    this.found.set(asset.sha256, asset);
    if (request.ask === "size") return Buffer.from(String(asset.size));
    if (request.ask === "read") return this.cache.read(asset, request.offset, this.runOf(request.reader));
    if (asset.size <= LARGEST_PLAIN_FILE) {
      const lease = await this.cache.whole(asset);
      if (this.closed) lease.release();
      else this.files.add(asset.sha256, lease, request.loading);
    }
    return NOTHING;
  }

  private runOf(reader: number): ReadingRun {
    const run = this.runs.get(reader) ?? { block: Number.NaN, length: 0 };
    this.runs.delete(reader);
    if (this.runs.size >= MOST_READERS) this.runs.delete(this.runs.keys().next().value ?? reader);
    this.runs.set(reader, run);
    return run;
  }

  private isLinked(sha256: string): Promise<boolean> {
    const linked = this.linked.get(sha256) ?? this.link(sha256);
    this.linked.set(sha256, linked);
    return linked;
  }

  private async link(sha256: string): Promise<boolean> {
    const stored = this.storage.localPath(storageKeys.asset(sha256));
    if (stored === undefined) return false;
    try {
      const status = await lstat(stored);
      // A worker that is root can link a file that its child, without capabilities, cannot read.
      if (!status.isFile() || !(status.uid === process.geteuid?.() || status.mode & READABLE_BY_ALL)) return false;
      await link(stored, join(this.child.inputFolder, sha256));
      return true;
    } catch {
      // As between file systems. It then comes through the cache, which also reports one that is missing.
      return false;
    }
  }

  private async storedIndex(key: string): Promise<Uint8Array> {
    try {
      return await retrying(this.storage, async () => buffer(await this.storage.get(key)));
    } catch (error) {
      if (error instanceof MissingObject) return NOTHING;
      throw error;
    }
  }
}

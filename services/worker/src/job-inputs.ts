import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { type rpc, Sha256, storageKeys } from "@framefarm/contracts";
import { indexName, LARGEST_PLAIN_FILE } from "@framefarm/core";
import { MissingObject, type Storage } from "@framefarm/storage";
import type { Asset, AssetCache, ReadingRun } from "./asset-cache.ts";
import {
  type Answer,
  type Answerer,
  INPUT_FOLDER,
  type InputRequest,
  type InputSocket,
  listenIn,
} from "./input-protocol.ts";
import { PlainFiles } from "./plain-files.ts";
import type { RenderRequest } from "./render-protocol.ts";
import { retrying } from "./retry.ts";

const NOTHING = new Uint8Array();

/** Hears how a task's requests go. */
export interface InputWatcher {
  onServed(): void;
  /** The render process is told nothing but that its link is gone, and must not be trusted with more work. */
  onFailure(error: Error): void;
}

interface Job {
  readonly id: string;
  readonly hashes: ReadonlySet<string>;
  readonly found: Map<string, Asset>;
}

/** Serves one render process the assets of its job, and their indexes, as it asks for them. */
export class JobInputs {
  private readonly folder: string;
  private readonly files: PlainFiles;
  private readonly socket: InputSocket;
  private job: Job | undefined;
  private watcher: InputWatcher | undefined;

  constructor(
    private readonly storage: Storage,
    private readonly cache: AssetCache,
    slotFolder: string,
  ) {
    this.folder = join(slotFolder, INPUT_FOLDER);
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    this.files = new PlainFiles(this.folder, cache.capacity);
    this.socket = listenIn(
      this.folder,
      () => this.answerer(),
      (error) => this.watcher?.onFailure(error),
    );
  }

  /** Before each task. From now on, only these assets are served. */
  admit(
    jobId: string,
    assets: readonly rpc.Asset[],
    watcher: InputWatcher,
  ): Pick<RenderRequest, "assets" | "inputFolder"> {
    if (this.job?.id !== jobId) {
      this.files.clear();
      this.job = { id: jobId, hashes: new Set(assets.map(({ sha256 }) => Sha256.parse(sha256))), found: new Map() };
    }
    this.watcher = watcher;
    return {
      inputFolder: this.folder,
      assets: assets.map((asset) => ({ ...asset, localPath: this.storage.localPath(storageKeys.asset(asset.sha256)) })),
    };
  }

  close(): Promise<void> {
    this.job = undefined;
    this.files.clear();
    return this.socket.close();
  }

  private answerer(): Answerer {
    const run: ReadingRun = { block: Number.NaN, length: 0 };
    return async (request, body): Promise<Answer> => {
      const { job, watcher } = this;
      const hashes = "asset" in request ? [request.asset] : request.identity.split("\n");
      if (!job || !hashes.every((hash) => job.hashes.has(hash))) return { refusal: "that is not an asset of this job" };
      try {
        const bytes = await this.serve(job, request, body, run);
        watcher?.onServed();
        return { bytes };
      } catch (cause) {
        const what = "asset" in request ? `the asset ${request.asset}` : "an index";
        const reason = cause instanceof Error ? cause.message : cause;
        // A request may outlast its task, and is then no concern of the next one.
        if (watcher === this.watcher) watcher?.onFailure(new Error(`cannot transfer ${what}: ${reason}`, { cause }));
        throw cause;
      }
    };
  }

  private async serve(job: Job, request: InputRequest, body: Buffer, run: ReadingRun): Promise<Uint8Array> {
    if (!("asset" in request)) {
      // Named here, so that a render process cannot reach the index of another asset.
      const key = storageKeys.index(indexName(request));
      if (request.ask === "getIndex") return this.storedIndex(key);
      await retrying(this.storage, () => this.storage.put(key, Readable.from(body)));
      return NOTHING;
    }
    const asset = job.found.get(request.asset) ?? (await this.cache.find(request.asset));
    job.found.set(asset.sha256, asset);
    if (request.ask === "size") return Buffer.from(String(asset.size));
    if (request.ask === "read") return this.cache.read(asset, request.offset, run);
    if (asset.size <= LARGEST_PLAIN_FILE) {
      const lease = await this.cache.whole(asset);
      if (job === this.job) this.files.add(asset.sha256, lease, request.loading);
      else lease.release();
    }
    return NOTHING;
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

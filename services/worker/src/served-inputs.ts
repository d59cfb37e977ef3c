import { join } from "node:path";
import type { AssetContents, IndexKey, IndexShelf } from "@framefarm/core";
import { addon } from "@framefarm/native";
import { type InputRequest, LARGEST_INDEX } from "./input-protocol.ts";
import type { RenderRequest } from "./render-protocol.ts";

/** Throws if the worker could not be reached since the last check, whatever became of the error at the time. */
export function checkLink(): void {
  const failure = addon().takeLinkFailure();
  if (failure !== undefined) throw new Error(failure);
}

/** A job's assets and indexes as its render process sees them. Calls block until the worker has answered. */
export class ServedInputs implements AssetContents, IndexShelf {
  /** Whether the script is still being evaluated. */
  loading = true;
  millisecondsWaited = 0;
  private readonly folder: string;
  private readonly hashes: ReadonlySet<string>;

  constructor({ assets, inputFolder }: Pick<RenderRequest, "assets" | "inputFolder">) {
    this.folder = inputFolder;
    this.hashes = new Set(assets.map(({ sha256 }) => sha256));
  }

  sourcePath(asset: string): string {
    return join(this.folder, asset);
  }

  diskPath(asset: string): string {
    this.ask({ ask: "file", asset, loading: this.loading });
    return this.sourcePath(asset);
  }

  size(asset: string): number {
    return Number(String(this.ask({ ask: "size", asset })));
  }

  read(key: IndexKey): Buffer | undefined {
    const stored = this.isShared(key) ? this.ask({ ask: "getIndex", ...key }) : undefined;
    return stored?.length ? stored : undefined;
  }

  write(key: IndexKey, bytes: Buffer): void {
    if (this.isShared(key) && bytes.length <= LARGEST_INDEX) this.ask({ ask: "putIndex", ...key }, bytes);
  }

  private isShared({ identity }: IndexKey): boolean {
    return identity.split("\n").every((hash) => this.hashes.has(hash));
  }

  private ask(request: InputRequest, body: Uint8Array = new Uint8Array()): Buffer {
    const start = performance.now();
    const answer = addon().askWorker(JSON.stringify(request), body);
    this.millisecondsWaited += performance.now() - start;
    return answer;
  }
}

import { existsSync } from "node:fs";
import { mkdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { type rpc, Sha256, storageKeys } from "@framefarm/contracts";
import { downloadFile, type Storage } from "@framefarm/storage";
import type { RenderRequest } from "./render-protocol.ts";

const JOBS_KEPT = 4;
const DOWNLOADS_AT_ONCE = 8;

export type FetchedInputs = Pick<RenderRequest, "assets" | "indexFolder">;

/** Keeps on disk the assets and media indexes of the last few jobs, for one task at a time. */
export class JobInputs {
  /** Least recently used first. */
  private readonly hashesByJob = new Map<string, ReadonlySet<string>>();

  constructor(
    private readonly storage: Storage,
    private readonly folder: string,
  ) {}

  async fetch(
    jobId: string,
    assets: readonly rpc.Asset[],
    indexes: readonly string[],
    signal: AbortSignal,
  ): Promise<FetchedInputs> {
    const hashes = new Set(assets.map(({ sha256 }) => Sha256.parse(sha256)));
    this.hashesByJob.delete(jobId);
    this.hashesByJob.set(jobId, hashes);
    await this.evict();
    const indexFolder = join(this.folder, jobId);
    await mkdir(indexFolder, { recursive: true });

    const wanted = [
      ...[...hashes].map((sha256) => ({ key: storageKeys.asset(sha256), path: this.pathOf(sha256), sha256 })),
      ...indexes.map((name) => ({
        key: storageKeys.index(jobId, name),
        path: join(indexFolder, name),
        sha256: undefined,
      })),
    ].filter(({ path }) => !existsSync(path));
    for (let next = 0; next < wanted.length; next += DOWNLOADS_AT_ONCE) {
      const batch = wanted.slice(next, next + DOWNLOADS_AT_ONCE);
      await Promise.all(
        batch.map(({ key, path, sha256 }) => downloadFile(this.storage, key, path, { sha256, signal })),
      );
    }
    return { indexFolder, assets: assets.map((asset) => ({ ...asset, diskPath: this.pathOf(asset.sha256) })) };
  }

  private pathOf(sha256: string): string {
    return this.storage.localPath(storageKeys.asset(sha256)) ?? join(this.folder, sha256);
  }

  private async evict(): Promise<void> {
    for (const [jobId, hashes] of [...this.hashesByJob].slice(0, -JOBS_KEPT)) {
      this.hashesByJob.delete(jobId);
      const unused = [...hashes].filter((hash) => ![...this.hashesByJob.values()].some((kept) => kept.has(hash)));
      for (const name of [jobId, ...unused]) await rm(join(this.folder, name), { recursive: true, force: true });
    }
  }
}

import { setMaxListeners } from "node:events";
import { createWriteStream } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { storageKeys } from "@framefarm/contracts";
import { downloadFile, MissingObject, type Storage } from "@framefarm/storage";
import { DiskCache, type Lease } from "./disk-cache.ts";
import { retrying } from "./retry.ts";

export const BLOCK_BYTES = 2 * 2 ** 20;
/** The most that one read gives. */
const PIECE_BYTES = 256 * 2 ** 10;
const MOST_BLOCKS_AHEAD = 8;

export interface Asset {
  readonly sha256: string;
  readonly size: number;
}

/** What a reader has done so far. */
export interface ReadingRun {
  block: number;
  /** How many times on end it has moved on to the next block. */
  length: number;
}

/** Brings assets from storage into a bounded folder, whole or in blocks. A worker's slots share one. */
export class AssetCache {
  private readonly disk: DiskCache;
  private readonly closing = new AbortController();

  constructor(
    private readonly storage: Storage,
    folder: string,
    readonly capacity: number,
  ) {
    this.disk = new DiskCache(folder, capacity);
    setMaxListeners(0, this.closing.signal);
  }

  get bytes(): number {
    return this.disk.heldBytes;
  }

  async find(sha256: string): Promise<Asset> {
    const key = storageKeys.asset(sha256);
    const size = await retrying(this.storage, () => this.storage.size(key), this.closing.signal);
    if (size === undefined) throw new MissingObject(key);
    return { sha256, size };
  }

  /** All of the asset, checked against its hash. */
  whole({ sha256, size }: Asset): Promise<Lease> {
    const { signal } = this.closing;
    return this.disk.lease(sha256, size, (path) =>
      retrying(
        this.storage,
        () => downloadFile(this.storage, storageKeys.asset(sha256), path, { sha256, signal }),
        signal,
      ),
    );
  }

  /** Some bytes from `offset` on; none only at the end of the asset. */
  async read(asset: Asset, offset: number, run: ReadingRun): Promise<Buffer> {
    if (offset >= asset.size) return Buffer.alloc(0);
    if (asset.size <= BLOCK_BYTES || this.disk.has(asset.sha256))
      return readPiece(await this.whole(asset), offset, asset.size - offset);
    const block = Math.floor(offset / BLOCK_BYTES);
    const wanted = this.block(asset, block);
    this.readAhead(asset, block, run);
    const end = Math.min(asset.size, (block + 1) * BLOCK_BYTES);
    return readPiece(await wanted, offset % BLOCK_BYTES, end - offset);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.disk.settled();
  }

  /** Goes ahead by half of what has been read in order, so that a short run wastes little. */
  private readAhead(asset: Asset, block: number, run: ReadingRun): void {
    if (block === run.block) return;
    run.length = block === run.block + 1 ? run.length + 1 : 0;
    run.block = block;
    const last = block + Math.min(MOST_BLOCKS_AHEAD, Math.floor(run.length / 2));
    for (let next = block + 1; next <= last && next * BLOCK_BYTES < asset.size; next++) {
      if (this.disk.room < this.capacity / 3) return;
      // If it fails, it is asked for again when it is needed.
      this.block(asset, next).then(
        (lease) => lease.release(),
        () => {},
      );
    }
  }

  private block({ sha256, size }: Asset, block: number): Promise<Lease> {
    const { signal } = this.closing;
    const key = storageKeys.asset(sha256);
    const start = block * BLOCK_BYTES;
    const length = Math.min(BLOCK_BYTES, size - start);
    async function* exactly(body: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
      let received = 0;
      for await (const bytes of body) {
        received += bytes.length;
        if (received > length) break;
        yield bytes;
      }
      if (received !== length) throw new Error(`storage sent ${received} bytes of ${key} for a range of ${length}`);
    }
    return this.disk.lease(`${sha256}-${block}`, length, (path) =>
      retrying(
        this.storage,
        async () => {
          const body = await this.storage.get(key, { start, end: start + length });
          await pipeline(body, exactly, createWriteStream(path), { signal });
        },
        signal,
      ),
    );
  }
}

/** Ends the lease. */
async function readPiece({ path, release }: Lease, position: number, available: number): Promise<Buffer> {
  let file: FileHandle | undefined;
  try {
    file = await open(path);
    const piece = Buffer.allocUnsafe(Math.min(PIECE_BYTES, available));
    const { bytesRead } = await file.read(piece, 0, piece.length, position);
    if (bytesRead < piece.length) throw new Error(`the cached file ${path} is cut short`);
    return piece;
  } finally {
    release();
    await file?.close();
  }
}

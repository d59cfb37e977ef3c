import { existsSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";

/** Files take whole blocks of the file system. */
const DISK_BLOCK_BYTES = 4096;

interface Entry {
  readonly bytes: number;
  readonly filled: Promise<void>;
  readers: number;
}

/** A cached file, which stays until it is released. */
export interface Lease {
  readonly path: string;
  /** What it counts against the bound. */
  readonly bytes: number;
  release(): void;
}

/** Files by name, within a bound that counts those still being written. The least recently used go first. */
export class DiskCache {
  /** Least recently used first. */
  private readonly entries = new Map<string, Entry>();
  private bytes = 0;
  private leasedBytes = 0;

  constructor(
    private readonly folder: string,
    readonly capacity: number,
  ) {
    mkdirSync(folder, { recursive: true });
  }

  /** The bytes that are free, or can be freed. */
  get room(): number {
    return this.capacity - this.leasedBytes;
  }

  get heldBytes(): number {
    return this.bytes;
  }

  has(name: string): boolean {
    return this.entries.has(name);
  }

  /** If the file is not there, `fill` writes it, once for all who ask meanwhile. */
  async lease(name: string, size: number, fill: (path: string) => Promise<void>): Promise<Lease> {
    const path = join(this.folder, name);
    // Systems clear old files out of their temporary folders.
    if (this.entries.get(name)?.readers === 0 && !existsSync(path)) this.remove(name);
    const entry = this.entries.get(name) ?? this.add(size, () => fill(path));
    this.entries.delete(name);
    this.entries.set(name, entry);
    if (entry.readers++ === 0) this.leasedBytes += entry.bytes;
    const release = (): void => {
      if (--entry.readers === 0) this.leasedBytes -= entry.bytes;
    };
    try {
      await entry.filled;
    } catch (error) {
      release();
      if (entry.readers === 0) this.remove(name);
      throw error;
    }
    return { path, bytes: entry.bytes, release };
  }

  /** Resolves when the files that are being written have been finished or given up. */
  async settled(): Promise<void> {
    await Promise.allSettled([...this.entries.values()].map(({ filled }) => filled));
  }

  private add(size: number, fill: () => Promise<void>): Entry {
    const bytes = Math.max(1, Math.ceil(size / DISK_BLOCK_BYTES)) * DISK_BLOCK_BYTES;
    if (bytes > this.room)
      throw new Error(`the worker's cache has no room for ${size} bytes; raise FRAMEFARM_CACHE_GB`);
    for (const [name, { readers }] of this.entries) {
      if (this.bytes + bytes <= this.capacity) break;
      if (readers === 0) this.remove(name);
    }
    this.bytes += bytes;
    return { bytes, filled: fill(), readers: 0 };
  }

  private remove(name: string): void {
    rmSync(join(this.folder, name), { force: true });
    this.bytes -= this.entries.get(name)?.bytes ?? 0;
    this.entries.delete(name);
  }
}

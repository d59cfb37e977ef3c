import { linkSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Lease } from "./disk-cache.ts";

/** Of the cache, for each of the two kinds of file. With two slots, half of it is always left for blocks. */
const SHARE = 1 / 8;
const MOST_FILES = 4096;

class LeaseSet {
  /** Oldest first. */
  readonly leases = new Map<string, Lease>();
  bytes = 0;

  add(sha256: string, lease: Lease): void {
    this.leases.set(sha256, lease);
    this.bytes += lease.bytes;
  }

  release(sha256: string): boolean {
    const lease = this.leases.get(sha256);
    lease?.release();
    this.bytes -= lease?.bytes ?? 0;
    return this.leases.delete(sha256);
  }
}

/**
 * The assets that a render process may open as plain files: hard links into the cache, in its own folder. Those that
 * a script asks for while it loads, such as fonts, stay for the job. Of the others, such as the images of a sequence,
 * the newest stay.
 */
export class PlainFiles {
  private readonly lasting = new LeaseSet();
  private readonly passing = new LeaseSet();
  private readonly share: number;

  constructor(
    private readonly folder: string,
    cacheCapacity: number,
  ) {
    this.share = cacheCapacity * SHARE;
  }

  /** Takes over the lease. */
  add(sha256: string, lease: Lease, loading: boolean): void {
    const wasLasting = this.lasting.release(sha256);
    const linked = wasLasting || this.passing.release(sha256);
    const hasRoom = ({ bytes, leases }: LeaseSet): boolean =>
      bytes + lease.bytes <= this.share && leases.size < MOST_FILES;
    try {
      if (!linked) linkSync(lease.path, join(this.folder, sha256));
    } catch (error) {
      lease.release();
      throw error;
    }
    const set = wasLasting || (loading && hasRoom(this.lasting)) ? this.lasting : this.passing;
    for (const oldest of set === this.passing ? set.leases.keys() : []) {
      if (hasRoom(set)) break;
      this.remove(set, oldest);
    }
    set.add(sha256, lease);
  }

  clear(): void {
    for (const set of [this.lasting, this.passing]) for (const sha256 of set.leases.keys()) this.remove(set, sha256);
  }

  private remove(set: LeaseSet, sha256: string): void {
    rmSync(join(this.folder, sha256), { force: true });
    set.release(sha256);
  }
}

import { readdirSync, statSync } from "node:fs";
import { posix } from "node:path";
import type { ScriptFile } from "@framefarm/script";
import { joinPath } from "./paths.ts";

/** On a worker, larger assets can be read only through the addon's ByteSource. */
export const LARGEST_PLAIN_FILE = 64 * 2 ** 20;

export interface InputFile extends ScriptFile {
  /**
   * A plain file, if it is no larger than LARGEST_PLAIN_FILE; ByteSource opens it in any case. On a worker, reading
   * this property downloads the file, and one first read after the script has loaded should be opened soon.
   */
  readonly diskPath: string;
  /** For ByteSource alone. On a worker, only the parts that are read are downloaded. */
  readonly sourcePath: string;
  readonly size: number;
  /** Changes when the content does. Indexes are stored under it. */
  readonly identity: string;
  /** In nanoseconds. Assets have no date. */
  readonly modified?: bigint;
}

/** The files that exist for a script, by absolute path. */
export interface FileTree {
  file(path: string): InputFile | undefined;
  /** The names in a folder; undefined if there is no such folder. */
  list(folder: string): readonly string[] | undefined;
  /** The paths of all files, if they are few enough to search. */
  readonly all: readonly string[];
  /** Completes "there is no file …" in a message. */
  readonly advice: string;
}

/** For a local render: whatever the user may read. */
export class DiskTree implements FileTree {
  readonly advice = "on this machine";
  readonly all = [];

  file(path: string): InputFile | undefined {
    try {
      const status = path.startsWith("/") ? statSync(path, { bigint: true, throwIfNoEntry: false }) : undefined;
      if (!status?.isFile()) return undefined;
      const identity = [path, status.size, status.mtimeNs, status.ctimeNs].join("\n");
      return { path, diskPath: path, sourcePath: path, size: Number(status.size), identity, modified: status.mtimeNs };
    } catch {
      // A name that is too long, or holds a zero byte, names no file either.
      return undefined;
    }
  }

  list(folder: string): string[] | undefined {
    try {
      return folder.startsWith("/") ? readdirSync(folder) : undefined;
    } catch {
      return undefined;
    }
  }
}

/** Gives those properties of an InputFile, by the asset's hash. Each is asked for only when it is used. */
export interface AssetContents {
  diskPath(sha256: string): string;
  sourcePath(sha256: string): string;
  size(sha256: string): number;
}

/** For the farm: a job's assets and nothing else. Their names are never used as paths on disk. */
export class AssetTree implements FileTree {
  readonly advice = "among the job's assets";
  readonly all: readonly string[];
  private readonly hashes = new Map<string, string>();
  private readonly folders = new Map<string, Set<string>>();

  /** `assets` maps names, relative to the script's folder or absolute, to SHA-256 hashes. */
  constructor(
    scriptPath: string,
    assets: Iterable<readonly [name: string, sha256: string]>,
    private readonly contents: AssetContents,
  ) {
    for (const [name, hash] of assets) this.hashes.set(joinPath(posix.dirname(scriptPath), name), hash);
    this.all = [...this.hashes.keys()];
    for (const file of [...this.all, scriptPath]) {
      for (let path = file, known = false; !known && path !== posix.dirname(path); path = posix.dirname(path)) {
        const names = this.folders.get(posix.dirname(path));
        this.folders.set(posix.dirname(path), (names ?? new Set<string>()).add(posix.basename(path)));
        known = names !== undefined;
      }
    }
  }

  file(path: string): InputFile | undefined {
    const hash = this.hashes.get(path);
    if (hash === undefined) return undefined;
    const { contents } = this;
    return {
      path,
      identity: hash,
      get diskPath() {
        return contents.diskPath(hash);
      },
      get sourcePath() {
        return contents.sourcePath(hash);
      },
      get size() {
        return contents.size(hash);
      },
    };
  }

  list(folder: string): string[] | undefined {
    const names = this.folders.get(folder);
    return names && [...names];
  }
}

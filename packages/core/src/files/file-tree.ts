import { statSync } from "node:fs";
import { posix } from "node:path";
import type { ScriptFile } from "@framefarm/script";

export interface InputFile extends ScriptFile {
  readonly diskPath: string;
  /** Changes when the content does. Indexes are stored under it. */
  readonly identity: string;
}

/** The files that exist for a script, by absolute path. */
export interface FileTree {
  file(path: string): InputFile | undefined;
  /** Completes "there is no file …" in a message. */
  readonly advice: string;
}

/** For a local render: whatever the user may read. */
export class DiskTree implements FileTree {
  readonly advice = "on this machine";

  file(path: string): InputFile | undefined {
    try {
      const status = statSync(path, { bigint: true });
      if (!status.isFile()) return undefined;
      return { path, diskPath: path, identity: [path, status.size, status.mtimeNs, status.ctimeNs].join("\n") };
    } catch {
      // A name that is too long, or holds a zero byte, names no file either.
      return undefined;
    }
  }
}

/** For the farm: a job's assets and nothing else. Their names are never used as paths on disk. */
export class AssetTree implements FileTree {
  readonly advice = "among the job's assets";
  private readonly hashes: ReadonlyMap<string, string>;

  /** `assets` maps names, relative to the script's folder or absolute, to SHA-256 hashes. */
  constructor(
    scriptPath: string,
    assets: Iterable<readonly [name: string, sha256: string]>,
    private readonly diskPathOf: (sha256: string) => string,
  ) {
    this.hashes = new Map([...assets].map(([name, hash]) => [posix.resolve(posix.dirname(scriptPath), name), hash]));
  }

  file(path: string): InputFile | undefined {
    const hash = this.hashes.get(path);
    return hash === undefined ? undefined : { path, diskPath: this.diskPathOf(hash), identity: hash };
  }
}

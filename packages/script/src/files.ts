import type { Source } from "./source.ts";

export interface ScriptFile {
  /** Absolute, as scripts see it. On the farm it is a name among the job's assets, not a place on disk. */
  readonly path: string;
}

/** All that a script can learn about files. */
export interface ScriptFiles<File extends ScriptFile = ScriptFile> {
  /** The file that a script in `folder` means by `written`, or undefined if there is none. */
  find(written: string, folder: string): File | undefined;
  /** Like `find`, but throws a Fault that says where it looked. */
  require(written: string, folder: string): File;
  /** The same for a folder; gives its path. */
  findFolder(written: string, folder: string): string | undefined;
  /** What `folder` becomes when a script changes into `written`, which need not exist here. */
  resolveFolder(written: string, folder: string): string;
  readText(written: string, folder: string): Source;
}

import { readFileSync, statSync } from "node:fs";
import { posix } from "node:path";
import { Fault, LIMITS, type ScriptFiles, type Source } from "@framefarm/script";
import type { FileTree, InputFile } from "./file-tree.ts";

/** Finds the files that a script names, and remembers them so that `submit` knows what to upload. */
export class InputFiles implements ScriptFiles<InputFile> {
  readonly used = new Map<string, InputFile>();

  /** Messages name files relative to `base`. */
  constructor(
    private readonly tree: FileTree,
    private readonly base: string,
  ) {}

  find(written: string, folder: string): InputFile | undefined {
    const file = this.tree.file(posix.resolve(folder, written));
    if (file) this.used.set(file.path, file);
    return file;
  }

  require(written: string, folder: string): InputFile {
    const file = this.find(written, folder);
    if (!file) throw new Fault(`there is no file "${written}" ${this.tree.advice}`);
    return file;
  }

  readText(written: string, folder: string): Source {
    const { path, diskPath } = this.require(written, folder);
    return { name: this.nameOf(path), path, text: readScriptText(diskPath) };
  }

  nameOf(path: string): string {
    const relative = posix.relative(this.base, path);
    return relative.startsWith("../") && relative.length > path.length ? path : relative;
  }
}

export function readScriptText(diskPath: string): string {
  let bytes: Uint8Array | undefined;
  try {
    if (statSync(diskPath).size <= LIMITS.scriptLength) bytes = readFileSync(diskPath);
  } catch (error) {
    throw new Fault(`the file cannot be read (${error instanceof Error ? error.message : error})`);
  }
  if (!bytes) throw new Fault(`a script may hold ${LIMITS.scriptLength} bytes`);
  return new TextDecoder().decode(bytes);
}

import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { Fault, type ScriptFiles, type Source } from "@framefarm/script";
import { type FileTree, type InputFile, LARGEST_PLAIN_FILE } from "./file-tree.ts";
import { foldName, isForeign, joinPath, mapRoot, type RootMap } from "./paths.ts";
import { decodeText } from "./text-encoding.ts";

/** Links can make a tree of folders endless. */
const MOST_FOLDERS = 20_000;

export interface InputOptions {
  /** The folder of the main script; by default `base`. */
  readonly home?: string;
  readonly roots?: RootMap;
  /** For text files that are not Unicode. */
  readonly encoding?: string;
  readonly warn?: (message: string) => void;
}

/** Finds the files that a script names, as Windows would, and remembers them so that `submit` knows what to upload. */
export class InputFiles implements ScriptFiles<InputFile> {
  readonly used = new Map<string, InputFile>();
  readonly home: string;
  /** For each file found by the end of a Windows path, that path. */
  private readonly standsFor = new Map<string, string>();

  /** Messages name files relative to `base`. */
  constructor(
    private readonly tree: FileTree,
    private readonly base: string,
    private readonly options: InputOptions = {},
  ) {
    this.home = options.home ?? base;
  }

  find(written: string, folder: string): InputFile | undefined {
    const path = this.locate(written, folder, (path) => this.tree.file(path) !== undefined, this.tree.all);
    const file = path === undefined ? undefined : this.tree.file(path);
    if (file) this.used.set(file.path, file);
    return file;
  }

  /** A file that a filter needs and no script names: in `folder`, beside the main script, or anywhere among the assets. */
  findByName(name: string, folder: string): InputFile | undefined {
    const near = this.find(name, folder) ?? this.find(name, this.home);
    if (near) return near;
    const [path] = this.tree.all.filter((path) => foldName(posix.basename(path)) === foldName(name)).sort();
    const file = path === undefined ? undefined : this.tree.file(path);
    if (file) this.used.set(file.path, file);
    return file;
  }

  require(written: string, folder: string): InputFile {
    const file = this.find(written, folder);
    const wanted = this.resolveFolder(written, folder);
    if (!file) {
      const hint = isForeign(wanted) ? "; put it beside the script, or map its folder (--map, pathMap)" : "";
      throw new Fault(`there is no file "${written}" ${this.tree.advice}${hint}`);
    }
    this.claim(file, wanted);
    return file;
  }

  /**
   * The files whose names `matches` accepts, by their paths from the folder `written`; if `deep`, also those of its
   * subfolders. The folder is found as one of those files would be. None is opened.
   */
  findAll(written: string, folder: string, matches: (name: string) => boolean, deep: boolean): Map<string, InputFile> {
    const wanted = this.resolveFolder(written, folder);
    const searched = new Map<string, Map<string, InputFile>>();
    const holdsAny = (path: string): boolean => {
      if (!searched.has(path)) searched.set(path, this.search(path, matches, deep));
      return Boolean(searched.get(path)?.size);
    };
    let root = this.locate(written || ".", folder, holdsAny, []);
    if (root === undefined && isForeign(wanted)) {
      const holders = new Set(this.tree.all.filter((path) => matches(posix.basename(path))).map(posix.dirname));
      root =
        [folder, this.home].find((path) => this.search(path, matches, false).size > 0) ??
        this.locate(written, folder, holdsAny, [...holders]) ??
        (holders.size === 1 ? [...holders][0] : undefined);
    }
    const found = (root !== undefined && holdsAny(root) && searched.get(root)) || new Map<string, InputFile>();
    for (const [name, file] of found) {
      this.used.set(file.path, file);
      if (isForeign(wanted)) this.claim(file, joinPath(wanted, name));
    }
    return found;
  }

  private search(root: string, matches: (name: string) => boolean, deep: boolean): Map<string, InputFile> {
    const found = new Map<string, InputFile>();
    const folders = [""];
    for (const prefix of folders) {
      for (const name of this.tree.list(posix.join(root, prefix, ".")) ?? []) {
        const matching = matches(name);
        if (!matching && !deep) continue;
        const file = this.tree.file(`${root.replace(/\/$/, "")}/${prefix}${name}`);
        if (file && matching) found.set(prefix + name, file);
        if (!file && deep && folders.push(`${prefix}${name}/`) > MOST_FOLDERS)
          throw new Fault(`"${this.nameOf(root) || "."}" has more than ${MOST_FOLDERS} subfolders to search`);
      }
    }
    return found;
  }

  /** Refuses to let two Windows paths stand for one file. */
  private claim(file: InputFile, wanted: string): void {
    const other = isForeign(wanted) ? (this.standsFor.get(file.path) ?? wanted) : wanted;
    if (foldName(other) !== foldName(wanted)) {
      throw new Fault(
        `"${other}" and "${wanted}" would both be "${this.nameOf(file.path)}"; map their folders (--map, pathMap)`,
      );
    }
    if (isForeign(wanted)) this.standsFor.set(file.path, wanted);
  }

  findFolder(written: string, folder: string): string | undefined {
    return this.locate(written, folder, (path) => this.tree.list(path) !== undefined, []);
  }

  /** The files in a folder that `findFolder` gave, by name. */
  filesIn(folder: string): string[] {
    return (this.tree.list(folder) ?? []).filter((name) => this.tree.file(posix.join(folder, name))).sort();
  }

  resolveFolder(written: string, folder: string): string {
    return mapRoot(joinPath(folder, written), this.options.roots ?? []);
  }

  readText(written: string, folder: string): Source & { readonly path: string } {
    return this.textOf(this.require(written, folder));
  }

  textOf(file: InputFile): Source & { readonly path: string } {
    const { path } = file;
    const name = this.nameOf(path);
    const exists = (written: string): boolean => {
      try {
        return this.find(written, posix.dirname(path)) !== undefined;
      } catch {
        // Two candidates: that is for the script to report, if it opens the file.
        return true;
      }
    };
    const { text, guessed } = decodeText(readBytes(file, name), this.options.encoding, exists);
    if (guessed)
      this.options.warn?.(`${name} is not Unicode, and was read as ${guessed}; --encoding chooses another code page`);
    return { name, path, text };
  }

  nameOf(path: string): string {
    const relative = isForeign(path) ? path : posix.relative(this.base, path);
    return relative.startsWith("../") && relative.length > path.length ? path : relative;
  }

  private locate(
    written: string,
    folder: string,
    exists: (path: string) => boolean,
    all: readonly string[],
  ): string | undefined {
    if (written === "") return undefined;
    const wanted = this.resolveFolder(written, folder);
    // On Linux a backslash can be part of a name.
    const literal = written.includes("\\") && !isForeign(folder) ? posix.resolve(folder, written) : wanted;
    const exact = [wanted, literal].find(exists);
    if (exact !== undefined) return exact;

    const parts = wanted.split("/").filter(Boolean);
    let found: string[] = [];
    if (!isForeign(wanted)) found = this.spellings("/", parts).filter(exists);
    // The more of a Windows path's end that matches, the better: first beside the script, then anywhere.
    for (let from = 0; isForeign(wanted) && from < parts.length && found.length === 0; from++) {
      const tail = parts.slice(from);
      for (const near of new Set([folder, this.home])) {
        const spelt = posix.join(near, ...tail);
        if (found.length === 0) found = exists(spelt) ? [spelt] : this.spellings(near, tail).filter(exists);
      }
    }
    for (let from = 0; isForeign(wanted) && from < parts.length && found.length === 0; from++) {
      const ending = foldName(`/${parts.slice(from).join("/")}`);
      found = all.filter((path) => foldName(`/${path}`).endsWith(ending));
    }
    if (found.length < 2) return found[0];
    throw new Fault(
      `"${written}" could be ${found
        .sort()
        .map((path) => `"${this.nameOf(path)}"`)
        .join(" or ")}`,
    );
  }

  /** The paths under `folder` that differ from `parts` in letter case at most. */
  private spellings(folder: string, parts: readonly string[]): string[] {
    return parts.reduce(
      (paths, part) =>
        paths.flatMap((path) => {
          // A folder that may be entered but not listed is still passed by its exact name.
          const names = this.tree.list(path) ?? [part];
          return names.filter((name) => foldName(name) === foldName(part)).map((name) => posix.join(path, name));
        }),
      [folder],
    );
  }
}

function readBytes(file: InputFile, name: string): Buffer {
  try {
    if (file.size <= LARGEST_PLAIN_FILE) return readFileSync(file.diskPath);
  } catch (error) {
    throw new Fault(`"${name}" cannot be read (${error instanceof Error ? error.message : error})`);
  }
  throw new Fault(`"${name}" is too large for a text file: it may hold ${LARGEST_PLAIN_FILE} bytes`);
}

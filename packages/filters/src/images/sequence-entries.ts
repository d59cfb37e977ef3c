import { posix } from "node:path";
import { type FilterCall, foldName, type InputFile, isForeign } from "@framefarm/core";
import { Fault, place } from "@framefarm/script";
import { wildcardTest } from "./name-pattern.ts";
import { numberedFiles, splitPath } from "./numbered-files.ts";

/** One frame of a CoronaSequence or a RawSequence. */
export interface Entry {
  /** The full path, spelt as in the script if that gives one. */
  readonly name: string;
  readonly file: InputFile | undefined;
}

export interface Selection {
  readonly file: string;
  readonly start: number;
  readonly stop: number;
  readonly sort: number;
  readonly gapless: boolean;
}

export const DEFAULT_STOP = 1500;
const Sort = { none: 0, path: 1, name: 2, date: 3 } as const;
const MOST_ENTRIES = 2_000_000;

/** Finds the files, opening none, and puts them in order. */
export function sequenceEntries(selection: Selection, call: FilterCall): Entry[] {
  const [folder, name] = splitPath(selection.file);
  if (/[*?]/.test(folder.replace(/^[\\/]{2}\?/, "")))
    throw new Fault(`file may have wildcards only after its last folder (got "${selection.file}")`);
  const absolute = folder.startsWith("/") || isForeign(folder.replaceAll("\\", "/"));
  const fullName = (written: string): string =>
    absolute ? written : call.host.files.resolveFolder(written, call.folder);
  const entries = /[*?]/.test(name) ? matching(selection, call) : numbered(selection, call);
  return sorted(
    entries.map(({ name, file }) => ({ name: fullName(name), file })),
    selection.sort,
  );
}

function matching({ file, start, stop, gapless }: Selection, { host, clock, at, folder: base }: FilterCall): Entry[] {
  if (start !== 0 || stop !== DEFAULT_STOP || gapless)
    host.warn(`${place(at)}: start, stop and gapless have no effect with wildcards`);
  const [folder, name] = splitPath(file);
  const found = clock.excusing(() => host.files.findAll(folder, base, wildcardTest(name), true));
  const separator = folder.endsWith("\\") ? "\\" : "/";
  const entries = [...found].map(([path, file]) => ({ name: folder + path.replaceAll("/", separator), file }));
  // Each file system lists in an order of its own, and a farm needs one.
  return sorted(entries, Sort.path);
}

function numbered({ file, start, stop, gapless }: Selection, call: FilterCall): Entry[] {
  if (stop < start) throw new Fault(`stop must be at least start, ${start} (got ${stop})`);
  const { nameOf, fileOf, present } = numberedFiles(file, start, stop, call);
  const length = stop - start + 1;
  const kept = gapless ? present : undefined;
  if (!kept && length > MOST_ENTRIES) throw new Fault(`start to stop may span ${MOST_ENTRIES} numbers (got ${length})`);
  return (kept ?? Array.from({ length }, (_, n) => start + n)).map((n) => ({ name: nameOf(n), file: fileOf(n) }));
}

function sorted(entries: Entry[], sort: number): Entry[] {
  if (sort === Sort.none) return entries;
  const keyOf = ({ name, file }: Entry): string | bigint => {
    const path = name.replaceAll("\\", "/");
    // The spelling settles a tie.
    if (sort === Sort.path) return `${foldName(path)}\0${path}`;
    if (sort === Sort.name) return foldName(posix.basename(path));
    if (file && file.modified === undefined)
      throw new Fault("sort=3 needs the files' dates, which the farm does not keep; sort by name, or render locally");
    return file?.modified ?? 0n;
  };
  return entries
    .map((entry) => ({ entry, key: keyOf(entry) }))
    .sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)))
    .map(({ entry }) => entry);
}

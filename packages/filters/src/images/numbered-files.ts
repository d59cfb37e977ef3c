import type { FilterCall, InputFile } from "@framefarm/core";
import { Fault } from "@framefarm/script";
import { NamePattern } from "./name-pattern.ts";

export interface NumberedFiles {
  /** As the script would write it. */
  nameOf(number: number): string;
  fileOf(number: number): InputFile | undefined;
  /** Those that have a file, in rising order; undefined if one file stands for all. */
  readonly present: readonly number[] | undefined;
}

/** A number in a folder's name costs a search for each. */
const MOST_FOLDERS = 100_000;

/** A path's folder, with its last separator, and the rest. */
export function splitPath(written: string): [folder: string, name: string] {
  const cut = Math.max(written.lastIndexOf("/"), written.lastIndexOf("\\")) + 1;
  return [written.slice(0, cut), written.slice(cut)];
}

/** Finds the files that a printf pattern names for the numbers from `first` to `last`, and opens none. */
export function numberedFiles(written: string, first: number, last: number, call: FilterCall): NumberedFiles {
  const { files } = call.host;
  // A file that has the very name, such as "my%20dog.png", is meant.
  const literal = files.find(written, call.folder);
  const whole = new NamePattern(literal ? written.replaceAll("%", "%%") : written);
  const nameOf = (number: number): string => whole.nameOf(number);
  if (!whole.numbered) {
    const file = files.find(nameOf(first), call.folder) && files.require(nameOf(first), call.folder);
    return { nameOf, fileOf: () => file, present: file ? undefined : [] };
  }

  const found = new Map<number, InputFile>();
  const pattern = new NamePattern(splitPath(written)[1]);
  if (pattern.numbered) {
    const wanted = (name: string): boolean => {
      const number = pattern.numberOf(name);
      return number !== undefined && number >= first && number <= last;
    };
    const folder = splitPath(nameOf(first))[0];
    for (const [name, file] of call.clock.excusing(() => files.findAll(folder, call.folder, wanted, false))) {
      const number = pattern.numberOf(name) ?? first;
      // Of names that differ in letter case alone, the usual search picks one or refuses.
      found.set(number, found.has(number) ? files.require(nameOf(number), call.folder) : file);
    }
  } else {
    if (last - first >= MOST_FOLDERS)
      throw new Fault(`a number in a folder's name may take ${MOST_FOLDERS} values (got ${last - first + 1})`);
    for (let number = first; number <= last; number++) {
      call.clock.tick();
      // A missing folder must not let a file of the same name elsewhere stand in.
      const there = files.findFolder(splitPath(nameOf(number))[0], call.folder) !== undefined;
      const file = there ? files.find(nameOf(number), call.folder) : undefined;
      if (file) found.set(number, file);
    }
  }
  return { nameOf, fileOf: (number) => found.get(number), present: [...found.keys()].sort((a, b) => a - b) };
}

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { addon, type FontFile, type FontQuery } from "@framefarm/native";
import { takesCode } from "../plugins/use.ts";
import { digestOf, fileDigest } from "./digest.ts";

/** The functions, but for Rand, that read the time at which the job began. */
const READS_TIME = /^(time|vnoise)$/;

/** Notes what a script has used besides its text, options and assets, as keys must cover that too. */
export class Surroundings {
  readTime = false;
  /** Whether run-time code can reach a function that reads it. Once the script has loaded, it errs towards true. */
  mayReadTime = false;
  usedDataFolder = false;
  /** The path that each search of the installed fonts gave, in order. */
  readonly fontsFound: (string | undefined)[] = [];
  private loading = true;

  findFont(query: FontQuery): FontFile | undefined {
    const file = addon().findFont(query);
    this.fontsFound.push(file?.path);
    return file;
  }

  /** As for PluginUse. */
  noteLookup(key: string): void {
    if (!this.loading && (READS_TIME.test(key) || takesCode(key))) this.mayReadTime = true;
  }

  endLoading(): void {
    this.loading = false;
  }
}

/** Of all installed fonts and the rules by which they are found, wherever those lie. */
export function installedFontsDigest(onFile: () => void): string {
  const digests = addon()
    .fontSetup()
    .flatMap((path) => {
      onFile();
      return ifReadable(() => fileDigest(path)) ?? [];
    });
  return digestOf([...new Set(digests)].sort());
}

/** Of the names and contents of the files in a folder and below it. */
export function folderDigest(folder: string | undefined, onFile: () => void): string {
  const entries = folder === undefined ? [] : (ifReadable(() => readdirSync(folder, { withFileTypes: true })) ?? []);
  return digestOf(
    entries
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .map((entry) => {
        onFile();
        const path = join(folder ?? "", entry.name);
        return [entry.name, entry.isDirectory() ? folderDigest(path, onFile) : ifReadable(() => fileDigest(path))];
      }),
  );
}

/** What this process may not read, its script cannot use. */
function ifReadable<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Error && "code" in error && /^(EACCES|ENOENT|ENOTDIR)$/.test(String(error.code)))
      return undefined;
    throw error;
  }
}

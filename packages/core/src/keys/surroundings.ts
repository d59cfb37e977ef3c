import { readdirSync, statSync } from "node:fs";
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
      return fileDigest(path) ?? [];
    });
  return digestOf([...new Set(digests)].sort());
}

/** Of the names and contents of the files in a folder and below it. */
export function folderDigest(folder: string | undefined, onFile: () => void): string {
  const exists = folder !== undefined && statSync(folder, { throwIfNoEntry: false })?.isDirectory();
  const names = exists ? readdirSync(folder, { recursive: true, encoding: "utf8" }).sort() : [];
  return digestOf(
    names.map((name) => {
      onFile();
      return [name, fileDigest(join(folder ?? "", name))];
    }),
  );
}

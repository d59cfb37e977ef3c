import { appendFileSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, posix } from "node:path";
import { Fault } from "@framefarm/script";
import type { InputFiles } from "../files/input-files.ts";
import { isForeign } from "../files/paths.ts";

/** Names one act of one filter, alike in every process that runs the script. */
export interface Occasion {
  readonly channel: string;
  readonly index: number;
}

/** A script's write to a file. */
export interface SideWrite extends Occasion {
  /** Absolute, as the script sees it. */
  readonly path: string;
  /** Empties the file first. */
  readonly replace: boolean;
  /** Happens when the script is closed. */
  readonly atEnd: boolean;
  readonly text: string;
  /** Binary content, in place of the text. */
  readonly bytes?: Uint8Array;
}

/** Where a file that a script writes belongs: a Windows path that is not mapped lands beside the script. */
export function sideFilePath(files: InputFiles, written: string, folder: string): string {
  const path = files.resolveFolder(written, folder);
  if (written === "" || /[\p{Cc}]/u.test(path) || /[\\/]$/.test(written))
    throw new Fault(`"${written}" is no name for a file`);
  return isForeign(path) ? posix.join(files.home, posix.basename(path)) : path;
}

/**
 * Carries out writes as one linear render makes them. Each occasion counts once, the first time that it is seen, so
 * the writes of chunks that overlap, or were retried, can simply be played one after another.
 */
export class SideFiles {
  /** The file on disk for each path that was written. */
  readonly written = new Map<string, string>();
  /** For each channel, a sparse set of bits. */
  private readonly seen = new Map<string, Map<number, number>>();
  private readonly ending: SideWrite[] = [];

  constructor(private readonly diskPathOf: (path: string) => string = (path) => path) {}

  apply(write: SideWrite): void {
    const words = this.seen.get(write.channel) ?? new Map<number, number>();
    const [word, bit] = [write.index >> 5, 1 << (write.index & 31)];
    if ((words.get(word) ?? 0) & bit) return;
    this.seen.set(write.channel, words.set(word, (words.get(word) ?? 0) | bit));
    if (write.atEnd) this.ending.push(write);
    else this.store(write);
  }

  /** AviSynth takes filters down from the last to the first. */
  finish(): void {
    for (const write of this.ending.splice(0).reverse()) this.store(write);
  }

  private store({ path, replace, text, bytes }: SideWrite): void {
    const target = this.written.get(path) ?? this.diskPathOf(path);
    try {
      if (!this.written.has(path)) mkdirSync(dirname(target), { recursive: true });
      (replace ? writeFileSync : appendFileSync)(target, bytes ?? text);
    } catch (error) {
      throw new Fault(`cannot write "${path}": ${error instanceof Error ? error.message : error}`);
    }
    this.written.set(path, target);
  }
}

/** What a job calls a file that its script writes: its path from the script's folder, with _ for each step up. */
export function sideFileName(scriptPath: string, path: string): string {
  return posix.relative(posix.dirname(scriptPath), path).replace(/(?<=^|\/)\.\.(?=\/|$)/g, "_");
}

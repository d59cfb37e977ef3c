import { appendFileSync, rmSync } from "node:fs";
import { digestOf, type SideWrite } from "@framefarm/core";
import { Fault } from "@framefarm/script";

const MOST_CHARACTERS = 256 * 2 ** 20;

/**
 * A task's writes to files, as JSON lines for the stitcher to play back. A line with a `byteCount` is followed by that
 * many bytes. Those go to disk at once, and text when the task ends.
 *
 * Every journal opens with what the script wrote on loading: any part may be the only one of its process that is used.
 */
export class Journal {
  private opening: (string | Uint8Array)[] = [];
  private openingSize = 0;
  private loading = false;
  private lines: string[] = [];
  private characters = 0;
  private path: string | undefined;
  private onDisk = false;

  /** Names the file of the task that starts. It is made only if something is written. */
  begin(path: string): void {
    this.path = path;
    this.clear();
  }

  /** Starts afresh, with what is written during `load` as the opening. */
  load<Result>(load: () => Result): Result {
    this.clear();
    [this.opening, this.openingSize, this.loading] = [[], 0, true];
    try {
      return load();
    } finally {
      this.loading = false;
    }
  }

  get openingDigest(): string {
    return digestOf(this.opening);
  }

  add({ bytes, ...write }: SideWrite): void {
    const line = `${JSON.stringify({ ...write, byteCount: bytes?.length })}\n`;
    if (this.loading) {
      this.openingSize += line.length + (bytes?.length ?? 0);
      if (this.openingSize > MOST_CHARACTERS)
        throw new Fault(`a script may write ${MOST_CHARACTERS / 2 ** 20} MB to files while it loads`);
      this.opening.push(line, ...(bytes ? [bytes] : []));
    } else if (bytes) {
      this.append([line, bytes]);
    } else {
      this.characters += line.length;
      if (this.characters > MOST_CHARACTERS)
        throw new Fault(`a chunk may write ${MOST_CHARACTERS / 2 ** 20} MB of text to files; use smaller chunks`);
      this.lines.push(line);
    }
  }

  /** Drops all but the opening. */
  clear(): void {
    this.lines = [];
    this.characters = 0;
    if (this.onDisk && this.path !== undefined) rmSync(this.path, { force: true });
    this.onDisk = false;
  }

  /** Completes the task's file. */
  commit(): void {
    this.append(this.lines.length > 0 ? [this.lines.join("")] : []);
    this.path = undefined;
    this.clear();
  }

  private append(contents: readonly (string | Uint8Array)[]): void {
    if (this.path === undefined) throw new Error("a script wrote to a file between tasks");
    for (const content of this.onDisk ? contents : [...this.opening, ...contents]) appendFileSync(this.path, content);
    this.onDisk = true;
  }
}

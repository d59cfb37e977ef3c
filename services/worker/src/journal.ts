import { appendFileSync, rmSync } from "node:fs";
import type { SideWrite } from "@framefarm/core";
import { Fault } from "@framefarm/script";

const MOST_CHARACTERS = 256 * 2 ** 20;

/**
 * A task's writes to files, as JSON lines for the stitcher to play back. A line with a `byteCount` is followed by that
 * many bytes. Those go to disk at once; text waits in memory, as what a script writes on loading outlasts a task.
 */
export class Journal {
  private lines: string[] = [];
  private characters = 0;
  private path: string | undefined;

  /** Names the file of the task that starts. It is made only if something is written. */
  begin(path: string): void {
    this.path = path;
  }

  add({ bytes, ...write }: SideWrite): void {
    const line = `${JSON.stringify({ ...write, byteCount: bytes?.length })}\n`;
    if (bytes) {
      this.append(line);
      this.append(bytes);
      return;
    }
    this.characters += line.length;
    if (this.characters > MOST_CHARACTERS)
      throw new Fault(`a chunk may write ${MOST_CHARACTERS / 2 ** 20} MB of text to files; use smaller chunks`);
    this.lines.push(line);
  }

  clear(): void {
    this.lines = [];
    this.characters = 0;
    if (this.path !== undefined) rmSync(this.path, { force: true });
  }

  /** Completes the task's file. */
  commit(): void {
    if (this.lines.length > 0) this.append(this.lines.join(""));
    this.path = undefined;
    this.clear();
  }

  private append(content: string | Uint8Array): void {
    if (this.path === undefined) throw new Error("a script wrote to a file between tasks");
    appendFileSync(this.path, content);
  }
}

import { writeFileSync } from "node:fs";
import type { SideWrite } from "@framefarm/core";
import { Fault } from "@framefarm/script";

const MOST_CHARACTERS = 256 * 2 ** 20;

/** A task's writes to files, as JSON lines for the stitcher to play back. */
export class Journal {
  private lines: string[] = [];
  private characters = 0;

  add(write: SideWrite): void {
    const line = `${JSON.stringify(write)}\n`;
    this.characters += line.length;
    if (this.characters > MOST_CHARACTERS)
      throw new Fault(`a chunk may write ${MOST_CHARACTERS / 2 ** 20} MB to files; use smaller chunks`);
    this.lines.push(line);
  }

  clear(): void {
    this.lines = [];
    this.characters = 0;
  }

  /** Makes no file if nothing was written. */
  moveTo(path: string): void {
    if (this.lines.length > 0) writeFileSync(path, this.lines.join(""));
    this.clear();
  }
}

import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { join } from "node:path";
import { bytesOf, type FilterHost } from "@framefarm/core";

/**
 * Gives any block of a process that can only run from its start. The first step back runs it again, and from then on
 * its blocks are kept in a scratch file, so that no order of reading costs more than two passes.
 */
export function rewindable(
  begin: () => Iterator<Float32Array, never>,
  blockLength: number,
  host: FilterHost,
): (index: number) => Float32Array {
  const blockBytes = blockLength * Float32Array.BYTES_PER_ELEMENT;
  let blocks: Iterator<Float32Array, never> | undefined;
  let made = 0;
  let file: number | undefined;

  const stored = (from: number, index: number): Float32Array => {
    const block = new Float32Array(blockLength);
    readSync(from, bytesOf(block), 0, blockBytes, index * blockBytes);
    return block;
  };
  const next = (): Float32Array => {
    try {
      blocks ??= begin();
      const { value } = blocks.next();
      for (let done = 0; file !== undefined && done < blockBytes; )
        done += writeSync(file, bytesOf(value), done, blockBytes - done, made * blockBytes + done);
      made++;
      return value;
    } catch (error) {
      [blocks, made] = [undefined, 0];
      throw error;
    }
  };
  return (index) => {
    if (index < made) {
      if (file !== undefined) return stored(file, index);
      [file, blocks, made] = [scratchFile(host), undefined, 0];
    }
    while (made < index) next();
    return next();
  };
}

function scratchFile(host: FilterHost): number {
  const path = join(host.scratchFolder, `framefarm-sound-${randomUUID()}`);
  const file = openSync(path, "wx+", 0o600);
  host.onClose(() => closeSync(file));
  unlinkSync(path);
  return file;
}

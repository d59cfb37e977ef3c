import { createReadStream } from "node:fs";
import { SideFileName } from "@framefarm/contracts";
import type { SideWrite } from "@framefarm/core";
import { z } from "zod";

/** It comes from a render process. */
const JournalLine = z.object({
  channel: z.string(),
  index: z.int32(),
  path: SideFileName,
  replace: z.boolean(),
  atEnd: z.boolean(),
  text: z.string(),
  /** So many bytes follow the line. */
  byteCount: z.int32().positive().optional(),
});

/** The writes in a worker's journal, of which only one is in memory at a time. */
export async function* readJournal(path: string): AsyncGenerator<SideWrite> {
  const blocks: AsyncIterable<Buffer> = createReadStream(path, { highWaterMark: 2 ** 20 });
  const pieces: Buffer[] = [];
  let line: z.infer<typeof JournalLine> | undefined;
  let missing = 0;
  for await (let block of blocks) {
    while (block.length > 0) {
      // 0 if what is being read goes on in the next block.
      const end = line ? (missing <= block.length ? missing : 0) : block.indexOf("\n") + 1;
      const piece = block.subarray(0, end || block.length);
      pieces.push(piece);
      block = block.subarray(piece.length);
      missing -= piece.length;
      if (end === 0) break;
      const whole = Buffer.concat(pieces.splice(0));
      const write = line ? { ...line, bytes: whole } : JournalLine.parse(JSON.parse(whole.toString()));
      missing = line ? 0 : (write.byteCount ?? 0);
      line = missing > 0 ? write : undefined;
      if (!line) yield write;
    }
  }
  if (line || pieces.length > 0) throw new Error("a journal is cut short");
}

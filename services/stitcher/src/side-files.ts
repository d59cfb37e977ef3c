import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { Task } from "@framefarm/agent";
import { MOST_SIDE_FILES, type rpc, storageKeys } from "@framefarm/contracts";
import { SideFiles } from "@framefarm/core";
import { downloadFile, type Storage, uploadFile } from "@framefarm/storage";
import { readJournal } from "./journal-reader.ts";

/** Plays the journals of all chunks in order, which gives the files of a linear render, and stores those. */
export async function publishSideFiles(
  { assignment, folder, signal }: Task,
  storage: Storage,
  outputKey: string,
): Promise<rpc.SideFile[]> {
  // Numbered: a script's names are never used as paths here.
  const files: SideFiles = new SideFiles(() => {
    if (files.written.size >= MOST_SIDE_FILES) throw new Error(`a job may write ${MOST_SIDE_FILES} files`);
    return join(folder, `side-${files.written.size}`);
  });
  const journal = join(folder, "journal");
  for (const part of [...assignment.chunks, ...(assignment.sound ? [assignment.sound] : [])]) {
    if (part.journalSha256 === undefined) continue;
    await downloadFile(storage, storageKeys.journal(part.key), journal, { sha256: part.journalSha256, signal });
    for await (const write of readJournal(journal)) files.apply(write);
    await rm(journal);
  }
  files.finish();

  const stored: rpc.SideFile[] = [];
  for (const [name, path] of files.written) {
    stored.push({ name, ...(await uploadFile(storage, storageKeys.sideFile(outputKey, stored.length), path, signal)) });
  }
  return stored;
}

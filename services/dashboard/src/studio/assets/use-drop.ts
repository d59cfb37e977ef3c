import { useWindowEvent } from "@mantine/hooks";
import { useState } from "react";

/** `path` includes the name of a dropped folder. */
export interface Dropped {
  readonly path: string;
  readonly file: File;
}

/** Takes files and folders that are dropped anywhere on the page. True while some are held over it. */
export function useDrop(take: (files: Promise<Dropped[]>) => void): boolean {
  const [depth, setDepth] = useState(0);
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes("Files") ?? false;
  useWindowEvent("dragenter", (event) => hasFiles(event) && setDepth((now) => now + 1));
  useWindowEvent("dragleave", (event) => hasFiles(event) && setDepth((now) => Math.max(0, now - 1)));
  useWindowEvent("dragover", (event) => hasFiles(event) && event.preventDefault());
  useWindowEvent("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    setDepth(0);
    // The items can be read only during the event.
    const lists = [...(event.dataTransfer?.items ?? [])].map((item) => {
      const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
      return entry?.isDirectory ? filesUnder(entry) : file ? [{ path: file.name, file }] : [];
    });
    take(Promise.all(lists).then((all) => all.flat()));
  });
  return depth > 0;
}

const isFile = (entry: FileSystemEntry): entry is FileSystemFileEntry => entry.isFile;
const isFolder = (entry: FileSystemEntry): entry is FileSystemDirectoryEntry => entry.isDirectory;

async function filesUnder(entry: FileSystemEntry): Promise<Dropped[]> {
  if (entry.name.startsWith(".")) return [];
  if (isFile(entry)) {
    return [
      { path: entry.fullPath.slice(1), file: await new Promise((resolve, reject) => entry.file(resolve, reject)) },
    ];
  }
  if (!isFolder(entry)) return [];
  const reader = entry.createReader();
  const found: Dropped[] = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return found;
    found.push(...(await Promise.all(batch.map(filesUnder))).flat());
  }
}

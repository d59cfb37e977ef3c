import { execFileSync } from "node:child_process";
import { linkSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { openStorage } from "@framefarm/storage";
import { expect, test } from "vitest";
import { sha256 } from "../../../tests/support/farms.ts";
import { folderWith } from "../../../tests/support/folders.ts";
import { uploadResult } from "./result-file.ts";

const storage = await openStorage(folderWith(), {});
const { signal } = new AbortController();

test.each(["", "some packets"])("a plain file that holds %j is stored", async (text) => {
  const path = join(folderWith({ packets: text }), "packets");
  expect(await uploadResult(storage, "plain", path, signal)).toEqual({ sha256: sha256(text), bytes: text.length });
  expect(await uploadResult(storage, "plain", `${path}-absent`, signal)).toBeUndefined();
});

test.each([
  ["a symbolic link", (path, secret) => symlinkSync(secret, path)],
  ["a hard link", (path, secret) => linkSync(secret, path)],
  ["a pipe", (path) => execFileSync("mkfifo", [path])],
  ["a folder", (path) => mkdirSync(path)],
])("%s is refused", async (_, make) => {
  const folder = folderWith({ secret: "secret" });
  make(join(folder, "packets"), join(folder, "secret"));
  await expect(uploadResult(storage, "refused", join(folder, "packets"), signal)).rejects.toThrow("not a plain file");
  expect(await storage.size("refused")).toBeUndefined();
});

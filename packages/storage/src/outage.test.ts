import { mkdirSync, readdirSync, renameSync, rmdirSync } from "node:fs";
import { join } from "node:path";
import { checkObject, isOutage, MissingObject, openStorage, StorageAway, uploadFile } from "@framefarm/storage";
import { expect, test } from "vitest";
import { folderWith } from "../../../tests/support/folders.ts";

const file = join(folderWith({ a: "content" }), "a");

/** Storage whose folder is an empty mount point until `back`. */
async function unmounted(patience) {
  const root = join(folderWith(), "storage");
  const storage = await openStorage(root, {}, patience);
  await storage.check();
  renameSync(root, `${root}-away`);
  mkdirSync(root);
  const back = () => {
    rmdirSync(root);
    renameSync(`${root}-away`, root);
  };
  return { storage, back, root };
}

test("a folder that is not mounted is away, not empty, and is not written to", async () => {
  const { storage, root } = await unmounted();
  const list = () => storage.list("a/")[Symbol.asyncIterator]().next();
  const uses = [() => storage.get("a"), () => storage.size("a"), () => storage.check(), list];
  for (const use of [...uses, () => uploadFile(storage, "a/b", file)]) await expect(use()).rejects.toThrow(StorageAway);
  expect(readdirSync(root)).toEqual([]);
});

test("an upload waits for storage, and a missing object does not", async () => {
  const { storage, back } = await unmounted({ seconds: 600, onOutage: () => back() });
  const { sha256 } = await uploadFile(storage, "a/b", file);
  await checkObject(storage, "a/b", sha256);
  await expect(checkObject(storage, "a/c", sha256)).rejects.toThrow(MissingObject);
});

test("the wait ends at its bound, or when the transfer is not wanted", async () => {
  const brief = await unmounted({ seconds: 0.1, onOutage: () => {} });
  await expect(uploadFile(brief.storage, "a", file)).rejects.toThrow(/^storage was away for 0.1 s: the storage folder/);
  const cancel = new AbortController();
  const long = await unmounted({ seconds: 600, onOutage: () => cancel.abort() });
  await expect(uploadFile(long.storage, "a", file, cancel.signal)).rejects.toThrow("aborted");
});

test.each([
  [{ code: "ECONNREFUSED" }, true],
  [{ $metadata: { httpStatusCode: 503 } }, true],
  [{ code: "ENOSPC" }, false],
  [{ $metadata: { httpStatusCode: 403 } }, false],
  [{ $metadata: { httpStatusCode: 507 } }, false],
])("waiting may help with %j: %s", (fields, expected) => {
  expect(isOutage(Object.assign(new Error(), fields))).toBe(expected);
});

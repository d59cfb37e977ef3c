import { readdirSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../../../tests/support/folders.ts";
import { IndexStore } from "./index-store.ts";

const CACHED = { read: true, write: true };

test("an index is reused until its file changes or it is damaged", () => {
  const folder = folderWith();
  const get = (identity, fresh, policy = CACHED) =>
    new IndexStore(folder).get({ identity }, "video", policy, () => Int32Array.of(fresh))[0];
  expect([get("a", 1), get("a", 2)]).toEqual([1, 1]);
  truncateSync(join(folder, readdirSync(folder)[0]), 35);
  expect([get("a", 3), get("a", 4), get("b", 5)]).toEqual([3, 3, 5]);
  expect([get("a", 6, { read: false, write: false }), get("a", 7)]).toEqual([6, 3]);
});

import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { folderWith } from "../../../tests/support/folders.ts";
import { FolderStorage } from "./folder.ts";
import { metered } from "./metered.ts";

test("it counts each byte once, and a late reader loses none", async () => {
  const bytes = { read: 0, written: 0 };
  const storage = metered(new FolderStorage(folderWith()), (direction, count) => {
    bytes[direction] += count;
  });
  await storage.put("a/b", Readable.from([Buffer.from("abc"), Buffer.from("defg")]));
  const body = await storage.get("a/b", { start: 1, end: 6 });
  await sleep(20);
  expect(String(await buffer(body))).toBe("bcdef");
  expect(bytes).toEqual({ read: 5, written: 7 });
});

import { openStorage } from "@framefarm/storage";
import { expect, test } from "vitest";
import { testStorage } from "../../../tests/farm/storage-contract.ts";
import { folderWith } from "../../../tests/support/folders.ts";

const storage = await openStorage(folderWith(), {});

testStorage(() => storage);

test.each(["../outside", "/etc/passwd", "a/../../b", ""])("the key %j is refused", async (key) => {
  await expect(storage.size(key)).rejects.toThrow("is no storage key");
});

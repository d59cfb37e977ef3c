import { renameSync } from "node:fs";
import { openStorage } from "@framefarm/storage";
import { expect, test } from "vitest";
import { folderWith } from "../../../tests/support/folders.ts";
import { excusingOutages } from "./outages.ts";
import { TaskFailure } from "./task.ts";

test("a script's error is permanent only while storage is there", async () => {
  const root = folderWith();
  const storage = await openStorage(root, {}, { seconds: 60, onOutage: () => renameSync(`${root}-away`, root) });
  await storage.check();
  const run = excusingOutages(() => Promise.reject(new TaskFailure({ message: "no file", permanent: true })), storage);
  const failure = () => run({ signal: new AbortController().signal, onActivity() {} }).catch(TaskFailure.describe);
  expect(await failure()).toMatchObject({ message: "no file", permanent: true });
  renameSync(root, `${root}-away`);
  expect(await failure()).toMatchObject({ message: "while storage was away: no file", permanent: false });
});

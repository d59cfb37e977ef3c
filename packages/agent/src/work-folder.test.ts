import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { createLogger } from "@framefarm/contracts";
import { expect, test } from "vitest";
import { folderWith } from "../../../tests/support/folders.ts";
import { claimWorkFolder } from "./work-folder.ts";

const log = createLogger("test", "error");

test("only the folders of this machine's dead agents are removed, however long their paths", async () => {
  const sample = await claimWorkFolder(folderWith(), "worker", log);
  const [host, boot] = readFileSync(join(sample.path, "machine"), "utf8").split("\n");
  await sample.remove();
  const deep = "d".repeat(120);
  const root = folderWith({
    [`${deep}/framefarm-worker-reboot/machine`]: `${host}\nanother boot`,
    [`${deep}/framefarm-worker-docker/machine`]: `another container\n${boot}`,
    [`${deep}/framefarm-worker-remote/machine`]: "another host\nanother boot",
    [`${deep}/framefarm-worker-newest/cache`]: "",
    [`${deep}/notes/machine`]: `${host}\n${boot}`,
  });
  const parent = join(root, deep);
  const living = [await claimWorkFolder(parent, "worker", log), await claimWorkFolder(parent, "stitcher", log)];
  const others = ["framefarm-worker-newest", "framefarm-worker-remote", "notes"];
  expect(readdirSync(parent).sort()).toEqual([...others, ...living.map(({ path }) => basename(path))].sort());
  for (const folder of living) await folder.remove();
  expect(readdirSync(parent).sort()).toEqual(others);
});

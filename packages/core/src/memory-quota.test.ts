import { expect, test } from "vitest";
import { folderWith } from "../../../tests/support/folders.ts";
import { usableMemoryMb } from "./memory-quota.ts";

const bytes = (megabytes) => `${megabytes * 2 ** 20}\n`;
const V1 = "sys/fs/cgroup/memory/memory.limit_in_bytes";

test.each([
  ["no cgroups", "", {}, 14_000],
  ["no limit", "0::/\n", { "sys/fs/cgroup/memory.max": "max\n" }, 14_000],
  ["a container", "0::/\n", { "sys/fs/cgroup/memory.max": bytes(2048) }, 1536],
  ["a tiny container", "0::/\n", { "sys/fs/cgroup/memory.max": bytes(600) }, 300],
  [
    "a stricter parent",
    "0::/a/b\n",
    { "sys/fs/cgroup/a/b/memory.max": bytes(12_000), "sys/fs/cgroup/a/memory.max": bytes(8000) },
    7000,
  ],
  ["version 1", "5:memory:/docker/x\n", { [V1]: bytes(8000) }, 7000],
  ["version 1 without a limit", "5:memory:/\n", { [V1]: "9223372036854771712\n" }, 14_000],
])("what is usable of 16,000 MB with %s", (_, groups, files, usable) => {
  expect(usableMemoryMb(folderWith({ "proc/self/cgroup": groups, ...files }), 16_000 * 2 ** 20)).toBe(usable);
});

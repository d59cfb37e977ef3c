import { expect, test } from "vitest";
import { folderWith } from "../../../tests/support/folders.ts";
import { cpuQuota } from "./cpu-quota.ts";

const V1 = "sys/fs/cgroup/cpu,cpuacct";

test.each([
  ["a container", "0::/\n", { "sys/fs/cgroup/cpu.max": "150000 100000\n" }, 1.5],
  ["no limit", "0::/\n", { "sys/fs/cgroup/cpu.max": "max 100000\n" }, Infinity],
  [
    "a stricter parent",
    "0::/a/b\n",
    { "sys/fs/cgroup/a/b/cpu.max": "800000 100000", "sys/fs/cgroup/a/cpu.max": "300000 100000" },
    3,
  ],
  [
    "version 1",
    "5:memory:/x\n4:cpu,cpuacct:/docker/x\n",
    { [`${V1}/cpu.cfs_quota_us`]: "50000\n", [`${V1}/cpu.cfs_period_us`]: "25000\n" },
    2,
  ],
  [
    "version 1 without a limit",
    "4:cpu,cpuacct:/\n",
    { [`${V1}/cpu.cfs_quota_us`]: "-1\n", [`${V1}/cpu.cfs_period_us`]: "100000\n" },
    Infinity,
  ],
  ["no cgroups", "", {}, Infinity],
])("the quota with %s", (_, groups, files, quota) => {
  expect(cpuQuota(folderWith({ "proc/self/cgroup": groups, ...files }))).toBe(quota);
});

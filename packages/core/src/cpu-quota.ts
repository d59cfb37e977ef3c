import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";

function read(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    // Each cgroup version has only some of these files.
    return "";
  }
}

function quotaIn(folder: string): number {
  const v2 = read(join(folder, "cpu.max"));
  const v1 = () => [read(join(folder, "cpu.cfs_quota_us")), read(join(folder, "cpu.cfs_period_us"))];
  const [quota, period] = (v2 ? v2.split(" ") : v1()).map(Number);
  return quota && period && quota > 0 ? quota / period : Infinity;
}

/** The CPUs that this process's cgroup, or the strictest one above it, may use; Infinity without a limit. */
export function cpuQuota(root: string = "/"): number {
  let quota = Infinity;
  for (const line of read(join(root, "proc/self/cgroup")).split("\n")) {
    const [, controllers, group] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
    if (group === undefined || (controllers && !controllers.split(",").includes("cpu"))) continue;
    const mount = join(root, "sys/fs/cgroup", controllers ?? "");
    // Up to the mount itself, which in a container is the container's own group.
    for (let path = group; ; path = dirname(path)) {
      quota = Math.min(quota, quotaIn(join(mount, path)));
      if (path === "/") break;
    }
  }
  return quota;
}

/** More threads than the quota would all be throttled together. */
export function usableThreads(): number {
  return Math.min(availableParallelism(), Math.ceil(cpuQuota()));
}

import { availableParallelism } from "node:os";
import { type Cgroup, cgroupsOf } from "./cgroups.ts";

function quotaOf(read: Cgroup): number {
  const v2 = read("cpu.max");
  const [quota, period] = (v2 ? v2.split(" ") : [read("cpu.cfs_quota_us"), read("cpu.cfs_period_us")]).map(Number);
  return quota && period && quota > 0 ? quota / period : Infinity;
}

/** The CPUs that this process's cgroup, or the strictest one above it, may use; Infinity without a limit. */
export function cpuQuota(root: string = "/"): number {
  return Math.min(...cgroupsOf("cpu", root).map(quotaOf));
}

/** More threads than the quota would all be throttled together. */
export function usableThreads(): number {
  return Math.min(availableParallelism(), Math.ceil(cpuQuota()));
}

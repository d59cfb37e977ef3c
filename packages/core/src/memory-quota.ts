import { totalmem } from "node:os";
import { cgroupsOf } from "./cgroups.ts";

const LEAST_RESERVE_MB = 512;

/**
 * What renders may have of the machine's memory or, if that is less, of the cgroup's. The reserve, for the services and
 * the page cache, is an eighth and at least 512 MB, but never more than half.
 */
export function usableMemoryMb(root: string = "/", machineBytes: number = totalmem()): number {
  const limits = cgroupsOf("memory", root).map(
    (read) => Number(read("memory.max") || read("memory.limit_in_bytes")) || Infinity,
  );
  const all = Math.min(machineBytes, ...limits) / 2 ** 20;
  return Math.floor(all - Math.min(all / 2, Math.max(LEAST_RESERVE_MB, all / 8)));
}

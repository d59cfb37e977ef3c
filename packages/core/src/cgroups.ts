import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** Reads one of a group's files. Each cgroup version has only some, and the others are empty. */
export type Cgroup = (file: string) => string;

function read(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** This process's group for a controller, and those above it, whose limits all apply. */
export function cgroupsOf(controller: string, root: string): Cgroup[] {
  const groups: Cgroup[] = [];
  for (const line of read(join(root, "proc/self/cgroup")).split("\n")) {
    const [, controllers, group] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
    if (group === undefined || (controllers && !controllers.split(",").includes(controller))) continue;
    // Up to the mount itself, which in a container is the container's own group.
    for (let path = group; ; path = dirname(path)) {
      const folder = join(root, "sys/fs/cgroup", controllers ?? "", path);
      groups.push((file) => read(join(folder, file)));
      if (path === "/") break;
    }
  }
  return groups;
}

import { startAgent, type Task } from "@framefarm/agent";
import type { Environment, Service } from "@framefarm/contracts";
import { engineBuild } from "@framefarm/core";
import { addon } from "@framefarm/native";
import { stitch } from "./stitch.ts";

export function start(environment: Environment): Promise<Service> {
  return startAgent("stitcher", environment, ({ storage }) => ({
    traits: { threads: 1, vectorTarget: addon().activeVectorTarget(), build: engineBuild(), plugins: [], memoryMb: 0 },
    lanes: new Map([["stitch", (task: Task) => stitch(task, storage)]]),
    close: async () => {},
  }));
}

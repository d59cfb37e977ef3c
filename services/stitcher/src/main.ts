import { startAgent, type Task } from "@framefarm/agent";
import type { Environment, Service } from "@framefarm/contracts";
import { addon } from "@framefarm/native";
import { stitch } from "./stitch.ts";

export function start(environment: Environment): Promise<Service> {
  return startAgent("stitcher", environment, ({ storage }) => ({
    threads: 1,
    vectorTarget: addon().activeVectorTarget(),
    queues: new Map([["stitch", (task: Task) => stitch(task, storage)]]),
    close: async () => {},
  }));
}

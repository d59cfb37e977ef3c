import { startAgent, type Task } from "@framefarm/agent";
import type { Environment, Service } from "@framefarm/contracts";
import { usableThreads } from "@framefarm/core";
import { addon } from "@framefarm/native";
import { RenderSlot } from "./render-slot.ts";

export function start(environment: Environment): Promise<Service> {
  return startAgent("worker", environment, (context) => {
    const threads = context.settings.FRAMEFARM_THREADS ?? usableThreads();
    const vectorTarget = addon().activeVectorTarget();
    const slots = (["probe", "render"] as const).map((queue) => ({
      queue,
      slot: new RenderSlot(queue, context, threads),
    }));
    return {
      threads,
      vectorTarget,
      queues: new Map(slots.map(({ queue, slot }) => [queue, (task: Task) => slot.run(task)])),
      close: async () => void (await Promise.all(slots.map(({ slot }) => slot.close()))),
    };
  });
}

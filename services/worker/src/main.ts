import { join } from "node:path";
import { startAgent, type Task } from "@framefarm/agent";
import { AgentSettings, type Environment, readSettings, type Service } from "@framefarm/contracts";
import { findPlugins, loadPlugins, usableThreads } from "@framefarm/core";
import { FILTERS } from "@framefarm/filters";
import { addon } from "@framefarm/native";
import { AssetCache } from "./asset-cache.ts";
import { memoryLimits } from "./memory-watch.ts";
import { PreviewLane } from "./preview-lane.ts";
import { ProcessSupply } from "./process-supply.ts";
import { RenderSlot } from "./render-slot.ts";
import { Sandbox } from "./sandbox.ts";
import { workerBuild } from "./worker-build.ts";

export async function start(environment: Environment): Promise<Service> {
  const installed = findPlugins(environment.FRAMEFARM_PLUGINS);
  // A broken plugin then stops the worker, and not its jobs.
  const filters = await loadPlugins(installed, FILTERS);
  const plugins = installed.map(({ name, version, digest }) => ({
    name,
    version,
    digest,
    filters: filters.filter(({ plugin }) => plugin.name === name).flatMap((filter) => [filter.name, ...filter.aliases]),
  }));
  const sandbox = new Sandbox(readSettings(AgentSettings, environment), installed);
  return startAgent("worker", environment, (context) => {
    sandbox.report(context.log);
    const memory = memoryLimits(context.settings);
    const supply = new ProcessSupply(sandbox, context, memory);
    const threads = context.settings.FRAMEFARM_THREADS ?? usableThreads();
    const vectorTarget = addon().activeVectorTarget();
    const cache = new AssetCache(
      context.storage,
      join(context.folder, "cache"),
      context.settings.FRAMEFARM_CACHE_GB * 1e9,
    );
    const slots = (["probe", "render"] as const).map((queue) => ({
      queue,
      slot: new RenderSlot(supply, context, threads, cache, installed),
    }));
    const previews = new PreviewLane({ context, sandbox, memory, supply, cache, threads, filters, plugins: installed });
    return {
      previews,
      readings: { sandboxWhole: sandbox.whole, cache },
      traits: { threads, vectorTarget, build: workerBuild(), plugins, memoryMb: memory.mostMb },
      lanes: new Map(slots.map(({ queue, slot }) => [queue, (task: Task) => slot.run(task)])),
      close: async () => {
        await Promise.all([supply.close(), previews.close()]);
        await cache.close();
      },
    };
  });
}

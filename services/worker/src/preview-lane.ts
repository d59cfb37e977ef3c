import { join } from "node:path";
import type { AgentContext, PreviewDuty, Shown } from "@framefarm/agent";
import type { FilterEntry, rpc } from "@framefarm/contracts";
import { describeFilter, type PluginFilter } from "@framefarm/core";
import type { MemoryLimits } from "./memory-watch.ts";
import { type PoolParts, PreviewPool } from "./preview-pool.ts";
import { ProcessSupply } from "./process-supply.ts";
import type { Sandbox } from "./sandbox.ts";

interface LaneParts extends Pick<PoolParts, "cache" | "plugins" | "threads"> {
  readonly context: AgentContext;
  readonly sandbox: Sandbox;
  readonly memory: MemoryLimits;
  /** That of chunks. */
  readonly supply: ProcessSupply;
  readonly filters: readonly PluginFilter[];
}

/** Previews run ahead of chunks. Jobs' frames run beside chunks, and apart from previews, whose processes they leave warm. */
export class PreviewLane implements PreviewDuty {
  readonly filtersJson: string;
  private readonly previews: PreviewPool;
  private readonly frames: PreviewPool;
  /** Made for the first preview, as it keeps a spare process. */
  private urgent: ProcessSupply | undefined;

  constructor(parts: LaneParts) {
    const { context, sandbox, memory, filters } = parts;
    const entries = filters.map(
      (filter): FilterEntry => ({ ...describeFilter(filter), family: filter.plugin.name, kind: "plugin" }),
    );
    this.filtersJson = JSON.stringify(entries);
    const supply = (): ProcessSupply => {
      this.urgent ??= new ProcessSupply(
        sandbox,
        { ...context, folder: join(context.folder, "previews") },
        memory,
        true,
      );
      return this.urgent;
    };
    this.previews = new PreviewPool({ ...parts, supply, seats: 2, idleSeconds: 300 });
    this.frames = new PreviewPool({ ...parts, supply: () => parts.supply, seats: 1, idleSeconds: 10 });
  }

  show(order: rpc.PreviewOrder, signal: AbortSignal): Promise<Shown> {
    return (order.background ? this.frames : this.previews).show(order, signal);
  }

  async close(): Promise<void> {
    await this.urgent?.close();
  }
}

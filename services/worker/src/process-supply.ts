import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { AgentContext } from "@framefarm/agent";
import type { MemoryLimits } from "./memory-watch.ts";
import { RenderProcess } from "./render-process.ts";
import type { Sandbox } from "./sandbox.ts";

/** What serves a process for as long as it lives. */
interface Attendant {
  close(): void;
}

/** Gives each job a render process that has served no other. One is always started ahead, and has loaded the engine. */
export class ProcessSupply {
  private readonly attendants = new Map<RenderProcess, Attendant>();
  /** For each process, the removal of what it leaves. */
  private readonly living = new Map<RenderProcess, Promise<void>>();
  private started = 0;
  private spare: RenderProcess;

  constructor(
    private readonly sandbox: Sandbox,
    private readonly context: Pick<AgentContext, "folder" | "log">,
    private readonly memory: MemoryLimits,
    /** Its processes get the CPU before others. */
    private readonly urgent: boolean = false,
  ) {
    this.spare = this.start();
  }

  take(attend: (child: RenderProcess) => Attendant): RenderProcess {
    if (!this.spare.usable) this.spare = this.start();
    const child = this.spare;
    this.attendants.set(child, attend(child));
    this.spare = this.start();
    return child;
  }

  /** Ends all of its processes, taken or not. */
  async close(): Promise<void> {
    for (const child of this.living.keys()) child.kill();
    await Promise.all(this.living.values());
  }

  private start(): RenderProcess {
    const { log } = this.context;
    const folder = join(this.context.folder, `process-${this.started++}`);
    const child = new RenderProcess(this.sandbox, folder, this.memory, this.urgent);
    const removal = child.ended
      .then(() => {
        this.attendants.get(child)?.close();
        return rm(folder, { recursive: true, force: true, maxRetries: 3 });
      })
      .catch((err: unknown) => log.warn({ err }, "cannot remove the folder of a render process"))
      .finally(() => {
        this.attendants.delete(child);
        this.living.delete(child);
      });
    this.living.set(child, removal);
    return child;
  }
}

import { type Lane, TASK_KINDS } from "@framefarm/contracts";
import { Counter, Gauge, Histogram, Registry } from "prom-client";
import type { Runner } from "./agent.ts";
import type { PreviewDuty } from "./preview-link.ts";
import { TaskFailure } from "./task.ts";

const TASK_SECONDS = [0.1, 0.5, 1, 2.5, 5, 10, 30, 60, 120, 300, 900, 3600];
const OUTCOMES = ["done", "failed", "dropped"] as const;

/** What only a worker has to tell. */
export interface WorkerReadings {
  readonly sandboxWhole: boolean;
  readonly cache: { readonly capacity: number; readonly bytes: number };
}

/** What one agent has done since it started. Counters start at 0, so that Prometheus sees their first step. */
export class AgentMetrics {
  readonly registry = new Registry();
  private readonly registers = [this.registry];
  private readonly tasks = new Counter({
    name: "framefarm_agent_tasks_total",
    help: "Attempts that ended on this agent.",
    labelNames: ["kind", "outcome"],
    registers: this.registers,
  });
  private readonly seconds = new Histogram({
    name: "framefarm_agent_task_duration_seconds",
    help: "How long attempts ran, with their transfers.",
    labelNames: ["kind", "outcome"],
    buckets: TASK_SECONDS,
    registers: this.registers,
  });
  private readonly frames = new Counter({
    name: "framefarm_agent_frames_total",
    help: "The frames of the chunks that this agent finished.",
    registers: this.registers,
  });
  private readonly busy = new Gauge({
    name: "framefarm_agent_busy_slots",
    help: "1 while the lane's slot runs a task.",
    labelNames: ["lane"],
    registers: this.registers,
  });
  private readonly memoryKills = new Counter({
    name: "framefarm_agent_memory_kills_total",
    help: "Tasks and previews whose render process was ended for memory.",
    registers: this.registers,
  });
  private readonly transfers = new Counter({
    name: "framefarm_agent_transfer_bytes_total",
    help: "Bytes read from and written to storage.",
    labelNames: ["direction"],
    registers: this.registers,
  });

  constructor(
    private readonly role: "worker" | "stitcher",
    isReady: () => boolean,
  ) {
    for (const direction of ["read", "written"]) this.transfers.inc({ direction }, 0);
    for (const kind of TASK_KINDS.filter((one) => (one === "stitch") === (role === "stitcher")))
      for (const outcome of OUTCOMES) {
        this.tasks.inc({ kind, outcome }, 0);
        this.seconds.zero({ kind, outcome });
      }
    this.gauge("framefarm_agent_ready", "1 while /readyz answers 200.", () => Number(isReady()));
  }

  describe(build: string, vectorTarget: string, worker: WorkerReadings | undefined): void {
    new Gauge({
      name: "framefarm_agent_info",
      help: "Always 1.",
      labelNames: ["role", "build", "vector_target"],
      registers: this.registers,
    }).set({ role: this.role, build, vector_target: vectorTarget }, 1);
    if (!worker) return;
    const { cache, sandboxWhole } = worker;
    this.gauge("framefarm_agent_sandbox_whole", "1 if the sandbox has no gap.", () => Number(sandboxWhole));
    this.gauge("framefarm_agent_cache_bytes", "What the cache of assets holds.", () => cache.bytes);
    this.gauge("framefarm_agent_cache_capacity_bytes", "The most that it may hold.", () => cache.capacity);
  }

  transferred(direction: "read" | "written", bytes: number): void {
    this.transfers.inc({ direction }, bytes);
  }

  watchLane(lane: Lane, run: Runner): Runner {
    this.busy.set({ lane }, 0);
    return async (task) => {
      const { id, assignment, signal } = task;
      const stopClock = this.seconds.startTimer();
      let outcome: (typeof OUTCOMES)[number] = "done";
      this.busy.inc({ lane });
      try {
        const result = await run(task);
        if (id.kind === "chunk") this.frames.inc(assignment.endFrame - assignment.firstFrame);
        return result;
      } catch (error) {
        outcome = signal.aborted ? "dropped" : "failed";
        return this.rethrow(error);
      } finally {
        this.busy.dec({ lane });
        this.tasks.inc({ kind: id.kind, outcome });
        stopClock({ kind: id.kind, outcome });
      }
    };
  }

  watchPreviews(duty: PreviewDuty): PreviewDuty {
    return {
      filtersJson: duty.filtersJson,
      show: (order, signal) => duty.show(order, signal).catch((error: unknown) => this.rethrow(error)),
    };
  }

  private rethrow(error: unknown): never {
    if (TaskFailure.describe(error).memoryMb !== undefined) this.memoryKills.inc();
    throw error;
  }

  private gauge(name: string, help: string, read: () => number): void {
    const gauge: Gauge = new Gauge({ name, help, registers: this.registers, collect: () => gauge.set(read()) });
  }
}

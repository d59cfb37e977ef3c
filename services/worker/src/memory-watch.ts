import { readFileSync } from "node:fs";
import { TaskFailure } from "@framefarm/agent";
import { type AgentSettings, LEAST_MEMORY_MB } from "@framefarm/contracts";
import { usableMemoryMb } from "@framefarm/core";

const POLL_MILLISECONDS = 50;

/** How V8, the C++ library, libav and the frame pool say that they were refused memory. */
const REFUSED_MEMORY = /out of memory|bad_alloc|cannot allocate memory|allocation failed/i;

export interface MemoryLimits {
  /** For a job that is not known to need more. */
  readonly firstMb: number;
  readonly mostMb: number;
}

/** A probe and a chunk may run at once, so each starts with half. */
export function memoryLimits(
  settings: Pick<AgentSettings, "FRAMEFARM_MEMORY_MB" | "FRAMEFARM_RENDER_MEMORY_MB">,
): MemoryLimits {
  const mostMb = settings.FRAMEFARM_MEMORY_MB ?? usableMemoryMb();
  const wanted = settings.FRAMEFARM_RENDER_MEMORY_MB ?? Math.max(LEAST_MEMORY_MB, Math.floor(mostMb / 2));
  return { firstMb: Math.min(wanted, mostMb), mostMb };
}

export const tellsOfRefusedMemory = (text: string): boolean => REFUSED_MEMORY.test(text);

/** 0 if the file or the field is missing, as for a process that has just ended. */
function counter(path: string, field: RegExp): number {
  try {
    return Number(field.exec(readFileSync(path, "utf8"))?.[1] ?? 0);
  } catch {
    return 0;
  }
}

/** Counts the whole machine's, those at a cgroup's limit too. */
const oomKills = (): number => counter("/proc/vmstat", /^oom_kill (\d+)/m);

/** Holds a process to a limit on its resident size. One on address space would count threads' unused stacks. */
export class MemoryWatch {
  private limitMb: number;
  private oomKills = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly pid: number | undefined,
    private readonly limits: MemoryLimits,
    private readonly onExcess: (failure: TaskFailure) => void,
  ) {
    this.limitMb = limits.firstMb;
  }

  /** Before each task. The watch goes on between tasks. */
  allow(wantedMb: number): void {
    if (wantedMb > this.limitMb) this.limitMb = Math.min(wantedMb, this.limits.mostMb);
    this.oomKills = oomKills();
    this.timer ??= setInterval(() => this.check(), POLL_MILLISECONDS).unref();
  }

  /** Goes by the peak, so that the outcome does not depend on when it looks. */
  check(): void {
    if (counter(`/proc/${this.pid}/status`, /^VmHWM:\s*(\d+)/m) / 1024 > this.limitMb) this.onExcess(this.failure());
  }

  /** Whether the kernel has killed any process for memory during this task. */
  get sawOomKill(): boolean {
    return oomKills() > this.oomKills;
  }

  failure(sign?: string): TaskFailure {
    const message = `the render needs more than its ${this.limitMb} MB of memory${sign ? ` (${sign})` : ""}`;
    return new TaskFailure({ message, memoryMb: this.limitMb });
  }

  stop(): void {
    clearInterval(this.timer);
  }
}

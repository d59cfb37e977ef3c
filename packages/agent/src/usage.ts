import { readFileSync } from "node:fs";

/** Linux counts CPU time in these for every program, whatever the kernel's own tick. */
const TICKS_PER_SECOND = 100;
const SPAN_MILLISECONDS = 2000;

export interface Usage {
  readonly cpuUsed: number;
  readonly memoryUsedMb: number;
}

/** Empty if the process has just ended. */
function read(pid: number | string, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "utf8");
  } catch {
    return "";
  }
}

/** What this process and its children use of the machine. */
export class UsageMeter {
  private last = { ...sample(), at: performance.now() };
  private cpuUsed = 0;

  read(): Usage {
    const milliseconds = performance.now() - this.last.at;
    if (milliseconds >= SPAN_MILLISECONDS) {
      const now = { ...sample(), at: performance.now() };
      this.cpuUsed = Math.max(0, ((now.ticks - this.last.ticks) / TICKS_PER_SECOND / milliseconds) * 1000);
      this.last = now;
    }
    return { cpuUsed: this.cpuUsed, memoryUsedMb: Math.round(this.last.kibibytes / 1024) };
  }
}

function sample(): { ticks: number; kibibytes: number } {
  const children = read(process.pid, `task/${process.pid}/children`).split(" ").filter(Boolean);
  let [ticks, kibibytes] = [0, 0];
  for (const pid of [process.pid, ...children]) {
    // After the name: user and system time, then those of children that have ended.
    const times = read(pid, "stat").split(") ").at(-1)?.split(" ").slice(11, 15) ?? [];
    for (const time of times) ticks += Number(time);
    kibibytes += Number(/^VmRSS:\s*(\d+)/m.exec(read(pid, "status"))?.[1] ?? 0);
  }
  return { ticks, kibibytes };
}

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** @typedef {{ wall: number, cpu: number, megabytes: number }} Figures */

/**
 * Runs a command under GNU time. It gets an empty cache folder, so indexing its source is part of every run.
 * @param {string[]} command @param {string} cwd
 * @returns {Promise<Figures>}
 */
export async function measure(command, cwd) {
  const scratch = mkdtempSync(join(tmpdir(), "framefarm-bench-"));
  try {
    const report = join(scratch, "time");
    const env = { ...process.env, XDG_CACHE_HOME: scratch };
    const start = performance.now();
    const child = spawn("/usr/bin/time", ["-o", report, "-f", "%U %S %M", ...command], {
      cwd,
      env,
      stdio: ["ignore", "ignore", "pipe"],
    });
    let said = "";
    child.stderr.on("data", (text) => {
      said += text;
    });
    const [status] = await once(child, "close");
    const wall = (performance.now() - start) / 1000;
    if (status !== 0) throw new Error(`${command.join(" ")} failed:\n${said}`);
    const [user = NaN, system = NaN, kibibytes = NaN] = readFileSync(report, "utf8").split(" ").map(Number);
    return { wall, cpu: user + system, megabytes: (kibibytes * 1024) / 1e6 };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** @param {Figures[]} runs @returns {Figures} Median times, and the highest peak of memory. */
export function summarize(runs) {
  /** @param {number[]} values */
  const median = (values) => {
    const sorted = values.toSorted((a, b) => a - b);
    return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
  };
  return {
    wall: median(runs.map(({ wall }) => wall)),
    cpu: median(runs.map(({ cpu }) => cpu)),
    megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
  };
}

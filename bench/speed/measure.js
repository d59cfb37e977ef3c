import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { median } from "../report.js";

/** @typedef {{ wall: number, cpu: number, megabytes: number }} Figures */

/**
 * Runs a command under GNU time. It gets an empty cache folder, so indexing its source is part of every run.
 * @param {string[]} command @param {string} cwd @param {Record<string, string>} settings
 * @returns {Promise<Figures>}
 */
export async function measure(command, cwd, settings = {}) {
  const scratch = mkdtempSync(join(tmpdir(), "framefarm-bench-"));
  try {
    const report = join(scratch, "time");
    // Node parses the certificates that this variable names at every start.
    const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, XDG_CACHE_HOME: scratch, ...settings };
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

/**
 * The entrants take turns, so that a machine whose speed drifts favours none.
 * @param {Record<string, () => Promise<Figures>>} entrants @param {number} runs
 * @returns {Promise<(Figures & { name: string })[]>}
 */
export async function race(entrants, runs) {
  const results = Object.entries(entrants).map(([name, run]) => ({ name, run, all: /** @type {Figures[]} */ ([]) }));
  for (let round = 0; round < runs; round++) for (const { run, all } of results) all.push(await run());
  return results.map(({ name, all }) => ({ name, ...summarize(all) }));
}

/** @param {Figures[]} runs @returns {Figures} Median times, and the highest peak of memory. */
export function summarize(runs) {
  return {
    wall: median(runs.map(({ wall }) => wall)),
    cpu: median(runs.map(({ cpu }) => cpu)),
    megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
  };
}

import { execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { freePort } from "../packages/cli/dist/embedded/ports.js";

export const FRAMEFARM = fileURLToPath(new URL("../packages/cli/bin/framefarm.js", import.meta.url));
const TICKS_A_SECOND = 100;

/** CPU seconds so far, and the sum of the peaks of memory, of a process and its descendants. @param {number} root */
function usageOf(root) {
  const rows = execFileSync("ps", ["-eo", "pid=,ppid="], { encoding: "utf8" }).trim().split("\n");
  const pairs = rows.map((row) => row.trim().split(/ +/).map(Number));
  const family = new Set([root]);
  for (const member of family) for (const [pid = 0, parent] of pairs) if (parent === member) family.add(pid);
  const usage = { cpu: 0, megabytes: 0 };
  for (const pid of family) {
    try {
      const ticks = readFileSync(`/proc/${pid}/stat`, "utf8").replace(/.*\) /s, "").split(" ").slice(11, 15);
      const peak = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? 0;
      usage.cpu += ticks.reduce((sum, count) => sum + Number(count), 0) / TICKS_A_SECOND;
      usage.megabytes += (Number(peak) * 1024) / 1e6;
    } catch {
      // It has just ended.
    }
  }
  return usage;
}

/** Runs `framefarm up` with its data in `folder`. @param {string} folder @param {string[]} flags */
export async function startFarm(folder, flags = []) {
  const [token, port] = [randomUUID(), await freePort("127.0.0.1")];
  const farm = spawn(FRAMEFARM, ["up", "--port", `${port}`, "--data", join(folder, "farm"), ...flags], {
    env: { PATH: process.env.PATH, HOME: folder, FRAMEFARM_TOKEN: token, LOG_LEVEL: "debug" },
    stdio: ["ignore", "ignore", "pipe"],
  });
  const ended = once(farm, "close");
  let said = "";
  farm.stderr.on("data", (text) => {
    said += text;
  });
  while (!said.includes("Framefarm is up")) {
    if (farm.exitCode !== null) throw new Error(said);
    await sleep(100);
  }
  return {
    token,
    url: `http://127.0.0.1:${port}`,
    usage: () => usageOf(farm.pid ?? 0),
    /** @returns {{ time: string, msg: string, task?: string }[]} */
    entries: () => said.split("\n").flatMap((line) => (/^\{.*\}$/.test(line) ? [JSON.parse(line)] : [])),
    async stop() {
      farm.kill();
      await ended;
    },
  };
}

// Warm previews of a light 1080p script, from request to last byte, on a farm of its own. CPU time is that of all the
// farm's processes. An argument names a film to use in place of a noisy test pattern.

import { execFileSync, spawn } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { freePort } from "../packages/cli/dist/embedded/ports.js";

const COMMAND = fileURLToPath(new URL("../packages/cli/bin/framefarm.js", import.meta.url));
const PATTERN = "-v error -f lavfi -i testsrc2=s=1920x1080:d=2 -vf noise=alls=6:allf=t -preset veryfast -crf 15 a.mkv";
const RUNS = 20;
const MILLISECONDS_A_TICK = 10;

const folder = mkdtempSync(join(tmpdir(), "framefarm-bench-"));
if (!process.argv[2]) execFileSync("ffmpeg", PATTERN.split(" "), { cwd: folder });
const film = readFileSync(process.argv[2] ?? join(folder, "a.mkv"));
const hash = createHash("sha256").update(film).digest("hex");
const [token, port] = [randomUUID(), await freePort("127.0.0.1")];
const farm = spawn(
  process.execPath,
  [COMMAND, "up", "--port", `${port}`, "--data", join(folder, "farm"), "--workers", "1"],
  {
    env: { PATH: process.env.PATH, HOME: folder, FRAMEFARM_TOKEN: token },
    stdio: ["ignore", "ignore", "pipe"],
  },
);
const ended = once(farm, "close");
let said = "";
farm.stderr.on("data", (text) => {
  said += text;
});

/** In milliseconds, with its descendants. @param {number | undefined} root @returns {number} */
function cpuTime(root) {
  const rows = String(execFileSync("ps", ["-eo", "pid=,ppid="]))
    .trim()
    .split("\n");
  const family = new Set([root]);
  const pairs = rows.map((row) => row.trim().split(/ +/).map(Number));
  for (const member of family) for (const [pid, parent] of pairs) if (parent === member) family.add(pid);
  const ticks = [...family].flatMap((pid) =>
    readFileSync(`/proc/${pid}/stat`, "utf8").replace(/.*\) /s, "").split(" ").slice(11, 15),
  );
  return MILLISECONDS_A_TICK * ticks.reduce((sum, count) => sum + Number(count), 0);
}

/** @param {string} method @param {string} path @param {string | Uint8Array<ArrayBuffer>} body */
async function call(method, path, body) {
  const type = typeof body === "string" ? "application/json" : "application/octet-stream";
  const headers = { authorization: `Bearer ${token}`, "content-type": type };
  const response = await fetch(`http://127.0.0.1:${port}/v1${path}`, { method, body, headers });
  if (!response.ok) throw new Error(await response.text());
  return (await response.arrayBuffer()).byteLength;
}

/** @param {string} name @param {number} runs @param {(i: number) => { sat?: number, frame: number, maxWidth?: number }} view */
async function report(name, runs, view) {
  const times = [];
  const before = cpuTime(farm.pid);
  let bytes = 0;
  for (let i = 0; i < runs; i++) {
    const { sat = 1.1, ...rest } = view(i);
    const script = `FFVideoSource("a.mkv").Tweak(sat=${sat}).Sharpen(0.3)`;
    const start = performance.now();
    bytes = await call("POST", "/previews", JSON.stringify({ script, assets: { "a.mkv": hash }, ...rest }));
    times.push(performance.now() - start);
  }
  const median = Math.round(times.sort((a, b) => a - b)[runs >> 1] ?? 0);
  const cpu = Math.round((cpuTime(farm.pid) - before) / runs);
  console.log(`${name}: ${median} ms at the median, ${cpu} ms of CPU time, ${(bytes / 1e6).toFixed(1)} MB`);
}

try {
  while (!said.includes("Framefarm is up")) {
    if (farm.exitCode !== null) throw new Error(said);
    await sleep(100);
  }
  await call("PUT", `/assets/${hash}`, film);
  await report("first, with indexing", 1, () => ({ frame: 0 }));
  // The spare process is still starting.
  await sleep(2000);
  await report("next frame", RUNS, (i) => ({ frame: 1 + i }));
  await report("slider", RUNS, (i) => ({ frame: RUNS, sat: 1.2 + i / 100 }));
  await report("slider, 960 wide", RUNS, (i) => ({ frame: RUNS, sat: 1.2 + i / 100, maxWidth: 960 }));
} finally {
  farm.kill();
  await ended;
  rmSync(folder, { recursive: true });
}

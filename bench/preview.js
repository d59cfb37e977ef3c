// Warm previews of a light 1080p script, from request to last byte, on a farm of its own. CPU time is that of all the
// farm's processes. An argument names a film to use in place of a noisy test pattern.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { startFarm } from "./local-farm.js";
import { median } from "./report.js";

const PATTERN = "-v error -f lavfi -i testsrc2=s=1920x1080:d=2 -vf noise=alls=6:allf=t -preset veryfast -crf 15 a.mkv";
const RUNS = 20;

const folder = mkdtempSync(join(tmpdir(), "framefarm-bench-"));
if (!process.argv[2]) execFileSync("ffmpeg", PATTERN.split(" "), { cwd: folder });
const film = readFileSync(process.argv[2] ?? join(folder, "a.mkv"));
const hash = createHash("sha256").update(film).digest("hex");
const farm = await startFarm(folder, ["--workers", "1"]);

/** @param {string} method @param {string} path @param {string | Uint8Array<ArrayBuffer>} body */
async function call(method, path, body) {
  const type = typeof body === "string" ? "application/json" : "application/octet-stream";
  const headers = { authorization: `Bearer ${farm.token}`, "content-type": type };
  const response = await fetch(`${farm.url}/v1${path}`, { method, body, headers });
  if (!response.ok) throw new Error(await response.text());
  return (await response.arrayBuffer()).byteLength;
}

/** @param {string} name @param {number} runs @param {(i: number) => { sat?: number, frame: number, maxWidth?: number }} view */
async function report(name, runs, view) {
  const times = [];
  const before = farm.usage().cpu;
  let bytes = 0;
  for (let i = 0; i < runs; i++) {
    const { sat = 1.1, ...rest } = view(i);
    const script = `FFVideoSource("a.mkv").Tweak(sat=${sat}).Sharpen(0.3)`;
    const start = performance.now();
    bytes = await call("POST", "/previews", JSON.stringify({ script, assets: { "a.mkv": hash }, ...rest }));
    times.push(performance.now() - start);
  }
  const cpu = Math.round((1000 * (farm.usage().cpu - before)) / runs);
  console.log(
    `${name}: ${Math.round(median(times))} ms at the median, ${cpu} ms of CPU time, ${(bytes / 1e6).toFixed(1)} MB`,
  );
}

try {
  await call("PUT", `/assets/${hash}`, film);
  await report("first, with indexing", 1, () => ({ frame: 0 }));
  // The spare process is still starting.
  await sleep(2000);
  await report("next frame", RUNS, (i) => ({ frame: 1 + i }));
  await report("slider", RUNS, (i) => ({ frame: RUNS, sat: 1.2 + i / 100 }));
  await report("slider, 960 wide", RUNS, (i) => ({ frame: RUNS, sat: 1.2 + i / 100, maxWidth: 960 }));
} finally {
  await farm.stop();
  rmSync(folder, { recursive: true });
}

// `npm run bench:scale`: the API, the queues and the database under simulated workers. See docs/scale.md.

import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import { z } from "zod";
import { startFarm } from "./scale/farm.js";
import { runLoad } from "./scale/load.js";

const GOAL = { chunksPerSecond: 200, readMilliseconds: 100, growth: 1.25 };

/** @param {number} least @param {number} most */
const whole = (least, most) => z.coerce.number().int().min(least).max(most);
const Flags = z.object({
  workers: whole(1, 5000).default(200),
  chunks: z
    .string()
    .transform((text) => text.split(",").map(Number))
    .pipe(z.array(z.int().min(1).max(100_000)))
    .default([2000, 20_000]),
  jobs: whole(1, 100_000).default(1),
  replicas: whole(1, 16).default(1),
  queue: z.enum(["redis", "postgres"]).default("redis"),
  "chunk-ms": whole(0, 600_000).default(0),
  timeout: whole(1, 86_400).default(600),
  statements: whole(0, 100).default(0),
});
/** @typedef {z.infer<typeof Flags>} Options */

function readFlags() {
  try {
    /** @type {Record<string, { type: "string" }>} */
    const options = Object.fromEntries(Object.keys(Flags.shape).map((name) => [name, { type: "string" }]));
    const flags = Flags.parse(parseArgs({ options }).values);
    if (flags.jobs > Math.min(...flags.chunks)) throw new Error("--jobs must not be more than --chunks");
    return flags;
  } catch (error) {
    if (error instanceof z.ZodError)
      for (const { path, message } of error.issues) console.error(`--${String(path[0])}: ${message}`);
    else console.error(error instanceof Error ? error.message : error);
    return process.exit(2);
  }
}

const flags = readFlags();
const interrupted = new AbortController();
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => interrupted.abort(new Error("interrupted")));

/** Each size gets a new farm, so its tables start without statistics and its peak of memory is its own.
 * @param {number} chunks */
async function measure(chunks) {
  const signal = AbortSignal.any([interrupted.signal, AbortSignal.timeout(flags.timeout * 1000)]);
  const farm = await startFarm(flags, signal);
  try {
    return await runLoad(farm, flags, chunks, signal);
  } finally {
    await farm.stop();
  }
}

console.log(`${availableParallelism()} CPUs, ${cpus()[0]?.model}; Node ${process.version}`);
console.log(`${flags.workers} workers, ${flags.jobs} job(s), ${flags.replicas} replica(s), queues on ${flags.queue}\n`);
console.log(
  "| Chunks | Planning s | Rendering s | Chunks/s | Read p50 ms | Read p99 ms | API ms | PostgreSQL ms | Redis ms | Simulation ms | API peak MB | Extra renders |",
);
console.log(`|${" ---: |".repeat(12)}`);
const runs = [];
for (const chunks of flags.chunks) {
  const run = await measure(chunks).catch((error) => {
    console.error(`The run of ${chunks} chunks failed: ${error.cause?.message ?? error.message}`);
    return process.exit(1);
  });
  runs.push({ ...run, chunks });
  const cells = [
    chunks,
    ...[run.planningSeconds, run.seconds].map((seconds) => seconds.toFixed(1)),
    ...[chunks / run.seconds, run.p50, run.p99].map(Math.round),
    ...run.cpuSeconds.map((seconds) => ((1000 * seconds) / chunks).toFixed(2)),
    Math.round(run.megabytes),
    run.extraRenders,
  ];
  console.log(`| ${cells.join(" | ")} |`);
}
console.log("\nThe four columns before the peak are CPU time a chunk. Each chunk was finished exactly once.");

/** @param {boolean} met @param {string} goal */
const judge = (met, goal) => console.log(`${met ? "Met" : "Missed"}: ${goal}`);
const [first, last] = [runs[0], runs.at(-1)];
if (first && last) {
  judge(last.chunks / last.seconds >= GOAL.chunksPerSecond, `${GOAL.chunksPerSecond} chunks a second`);
  judge(last.p99 < GOAL.readMilliseconds, `reads under ${GOAL.readMilliseconds} ms at p99`);
  const size = last.chunks / first.chunks;
  const time = (last.planningSeconds + last.seconds) / (first.planningSeconds + first.seconds);
  const memory = last.megabytes / first.megabytes;
  const growth = `${size.toFixed(1)} times the chunks took ${time.toFixed(1)} times the time and ${memory.toFixed(1)} times the memory`;
  if (size > 1) judge(Math.max(time, memory) <= GOAL.growth * size, `linear growth (${growth})`);
  if (flags.statements > 0) console.table(last.statements);
}

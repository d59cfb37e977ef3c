// Submits the jobs of one run, reads them while they render, and checks the outcome.

import { setTimeout as sleep } from "node:timers/promises";
import { Job } from "@framefarm/contracts";

/** @typedef {import("./farm.js").Farm} Farm */

const SUBMITTED_AT_ONCE = 8;
const READ_MILLISECONDS = 50;
const POLL_MILLISECONDS = 100;

/** @param {Farm} farm @param {import("../scale.js").Options} options @param {number} chunks @param {AbortSignal} signal */
export async function runLoad(farm, options, chunks, signal) {
  let calls = 0;
  /** Replicas take turns. @param {string} path @param {object} [body] */
  async function call(path, body) {
    const response = await fetch(`${farm.urls[calls++ % farm.urls.length]}/v1/${path}`, {
      method: body ? "POST" : "GET",
      body: body && JSON.stringify(body),
      headers: { authorization: `Bearer ${farm.token}`, ...(body && { "content-type": "application/json" }) },
    });
    if (!response.ok) throw new Error(`/v1/${path} gave ${response.status}: ${await response.text()}`);
    return Job.parse(await response.json());
  }
  /** @param {string[]} states */
  async function whileAnyJobIs(...states) {
    const query = `SELECT FROM "Job" WHERE "state" = ANY($1::"JobState"[]) LIMIT 1`;
    while ((await farm.db.query(query, [states])).rowCount) {
      if (signal.aborted) {
        if (options.statements > 0) console.table(await costliestStatements(farm, options.statements));
        throw new Error(`${signal.reason.message}, with ${(await farm.tally()).distinct} chunks rendered`);
      }
      await sleep(POLL_MILLISECONDS);
    }
  }

  if (options.statements > 0) await farm.db.query("CREATE EXTENSION pg_stat_statements");
  const submitted = performance.now();
  const sizes = Array.from({ length: options.jobs }, (_, i) => Math.floor((chunks + i) / options.jobs));
  /** @type {string[]} */
  const ids = [];
  while (sizes.length > 0) {
    signal.throwIfAborted();
    const jobs = sizes.splice(0, SUBMITTED_AT_ONCE).map((size) => call("jobs", { script: String(size) }));
    ids.push(...(await Promise.all(jobs)).map(({ id }) => id));
  }
  await whileAnyJobIs("planning");

  const [started, before] = [performance.now(), farm.cpuSeconds()];
  farm.release();
  // By the clock, not one after another: a stall then counts against every read that it delays.
  /** @type {Promise<number | Error>[]} */
  const reads = [];
  const read = () => {
    const asked = performance.now();
    const answered = call(`jobs/${ids[reads.length % ids.length]}`);
    reads.push(answered.then(() => performance.now() - asked).catch((error) => error));
  };
  const reading = setInterval(read, READ_MILLISECONDS);
  await whileAnyJobIs("queued", "rendering", "stitching").finally(() => clearInterval(reading));
  const seconds = (performance.now() - started) / 1000;
  const cpuSeconds = farm.cpuSeconds().map((after, i) => after - (before[i] ?? 0));

  const latencies = (await Promise.all(reads)).map((outcome) => {
    if (outcome instanceof Error) throw outcome;
    return outcome;
  });
  latencies.sort((a, b) => a - b);
  /** @param {number} share */
  const percentile = (share) => latencies[Math.ceil(share * latencies.length) - 1] ?? NaN;
  return {
    planningSeconds: (started - submitted) / 1000,
    seconds,
    cpuSeconds,
    p50: percentile(0.5),
    p99: percentile(0.99),
    megabytes: farm.peakMegabytes(),
    statements: options.statements > 0 ? await costliestStatements(farm, options.statements) : [],
    extraRenders: await checkOutcome(farm, options.jobs, chunks),
  };
}

/** Throws unless each chunk was finished once. Gives the renders that were not used, such as backup copies.
 * @param {Farm} farm @param {number} jobs @param {number} chunks */
async function checkOutcome(farm, jobs, chunks) {
  const { rows } = await farm.db.query(`
    SELECT (SELECT count(*) FROM "Job" WHERE "state" = 'done') AS "jobs done",
      (SELECT sum("chunksDone") FROM "Job") AS "chunks counted",
      (SELECT count(*) FROM "StoredPart") AS "parts stored",
      count(*) AS "attempts finished", count(DISTINCT ("jobId", "index")) AS "chunks finished"
    FROM "Attempt" WHERE "kind" = 'chunk' AND "state" = 'done'`);
  const { distinct, all } = await farm.tally();
  for (const [name, found] of Object.entries({ ...rows[0], "chunks rendered": distinct })) {
    const expected = name === "jobs done" ? jobs : chunks;
    if (Number(found) !== expected) throw new Error(`${found} ${name}, and there should be ${expected}`);
  }
  return all - distinct;
}

/** @param {Farm} farm @param {number} count */
async function costliestStatements(farm, count) {
  const { rows } = await farm.db.query(
    `SELECT calls::int, total_plan_time::int AS "plan ms", total_exec_time::int AS "run ms",
      (shared_blks_hit + shared_blks_read)::int AS pages, left(trim(regexp_replace(query, '\\s+|"', ' ', 'g')), 90) AS statement
    FROM pg_stat_statements ORDER BY total_plan_time + total_exec_time DESC LIMIT $1`,
    [count],
  );
  return rows;
}

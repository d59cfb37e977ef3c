// npm run chaos -- [--seed N] [--seconds N] [--faults N]

import assert from "node:assert/strict";
import { createHash, randomInt } from "node:crypto";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { until } from "../support/command.ts";
import { HOME } from "../support/folders.ts";
import { FAULTS, FULL_DISK } from "./faults.ts";
import { startFragileFarm } from "./fragile-farm.ts";
import { checkCleanStop, checkNothingIsLeft } from "./leftovers.ts";
import { checkJob, postNappingJob } from "./napping-job.ts";

const USAGE = "usage: npm run chaos -- [--seed N] [--seconds N | --faults N], with whole numbers";
/** More would only wait. */
const MOST_OPEN_JOBS = 3;
/** A task that is struck three times fails its job. */
const STRUCK_OFTEN = /\d times: .*(stopped answering|SIGKILL|no progress)|corrupt in storage \d times/s;

function readOptions() {
  const options = { seed: { type: "string" }, seconds: { type: "string" }, faults: { type: "string" } };
  const given = Object.entries(parseArgs({ options }).values);
  for (const [name, text] of given) assert(/^\d{1,15}$/.test(text), `--${name} is "${text}"`);
  const numbers = Object.fromEntries(given.map(([name, text]) => [name, Number(text)]));
  const endless = Number.POSITIVE_INFINITY;
  return { seed: randomInt(1e9), seconds: "faults" in numbers ? endless : 120, faults: endless, ...numbers };
}

/** Depends on nothing but the seed and the step, so that a run can be repeated. */
function stepOf(seed, step) {
  const bytes = createHash("sha256").update(`${seed} ${step}`).digest();
  const names = Object.keys(FAULTS);
  return {
    name: names[bytes.readUInt32LE(0) % names.length],
    chunks: 3 + (bytes[4] % 4),
    bystander: bytes[5] % 2 === 0,
    pauseMilliseconds: 4 * bytes[6],
  };
}

async function run(farm, { seed, seconds, faults }, tally, stopping) {
  const open = new Set();
  const settle = async (most) => {
    // A call may meet a connection that the last fault has broken.
    await until(() =>
      farm.call("GET", "/readyz").then(
        ({ ok }) => ok,
        () => false,
      ),
    );
    for (const job of open) {
      const { state, error } = await farm.json("GET", `/v1/jobs/${job.id}`);
      if (state === "failed") {
        assert(FULL_DISK.test(error) || STRUCK_OFTEN.test(error), `job ${job.id} failed: ${error}`);
        assert(++job.retries <= 5, `job ${job.id} keeps failing: ${error}`);
        await farm.call("POST", `/v1/jobs/${job.id}/retry`);
        tally.retries++;
      } else if (state === "done") {
        await checkJob(farm, job);
        open.delete(job);
        tally.jobs++;
      }
    }
    return open.size <= most;
  };

  const start = performance.now();
  const elapsed = () => (performance.now() - start) / 1000;
  while (tally.faults < faults && elapsed() < seconds && !stopping.aborted) {
    const { name, chunks, bystander, pauseMilliseconds } = stepOf(seed, tally.faults++);
    const post = async () => {
      const job = { ...(await postNappingJob(farm, chunks)), retries: 0 };
      open.add(job);
      return job;
    };
    console.log(`${elapsed().toFixed(0).padStart(5)} s  ${tally.faults}. ${name}`);
    if (bystander) await post();
    await FAULTS[name](farm, post);
    await sleep(pauseMilliseconds);
    await until(() => settle(MOST_OPEN_JOBS));
  }
  await until(() => settle(0), 120);
  await checkNothingIsLeft(farm);
  await checkCleanStop(farm);
}

async function main() {
  let options;
  try {
    options = readOptions();
  } catch (error) {
    console.error(`${error.message}\n${USAGE}`);
    rmSync(HOME, { recursive: true });
    return 2;
  }
  const stopping = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => stopping.abort());
  console.log(`Seed ${options.seed}.`);
  // Storage is listed every sixth round, for what could not be removed during a fault.
  const farm = await startFragileFarm({ FRAMEFARM_EXPIRY_SECONDS: "2" });
  const tally = { faults: 0, jobs: 0, retries: 0 };
  try {
    await run(farm, options, tally, stopping.signal);
  } catch (error) {
    await farm.stop("SIGKILL");
    const log = join(HOME, "farm.log");
    writeFileSync(log, farm.log());
    console.error(error);
    console.error(`\nThe farm's data is in ${farm.data}, and its log in ${log}. To repeat these faults:`);
    console.error(`  npm run chaos -- --seed ${options.seed} --faults ${tally.faults}`);
    return 1;
  }
  console.log(
    `${tally.faults} faults; ${tally.jobs} jobs came out right, with ${tally.retries} retries; nothing is left.`,
  );
  rmSync(HOME, { recursive: true });
  return 0;
}

process.exit(await main());

// Each fault takes a farm and `post`, which submits the job that it is to hit. It returns once its cause is gone,
// without waiting for the farm to recover, and gives what a test needs to know of its course.

import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { descendants, until } from "../support/command.ts";
import { holdChunk, holdStitches, partFiles, rendered, signalAll } from "./holds.ts";

const OUTAGE_MILLISECONDS = 1000;

/** A fault that strikes a worker in the middle of a chunk. If the job slips through, it takes another. */
const inChunk = (strike) => async (farm, post) => {
  for (let jobs = 0; jobs < 5; jobs++) {
    const held = await holdChunk(farm, await post());
    if (held) return { chunk: held.chunk, agent: held.agent, ...(await strike(held, farm)) };
  }
  throw new Error("no chunk could be caught while it was rendered");
};

const underWay = (farm, { id }) => farm.jobWhen(id, ({ chunks, finishedAt }) => chunks.done > 0 || finishedAt);
const failure = async (farm, { id }) => (await farm.finished(id)).error;

export const killWorker = inChunk(async ({ worker }) => {
  await worker.stop("SIGKILL");
  await worker.start();
});

export const killRenderProcess = inChunk(({ renderers }) => signalAll(renderers, "SIGKILL"));

export const hangRender = inChunk(async ({ ended, release }) => {
  await ended();
  release();
});

export const drainWorker = inChunk(async ({ worker, release }) => {
  const stopped = worker.stop("SIGTERM");
  release();
  const { status } = await stopped;
  await worker.start();
  return { status };
});

/** With its link cut, it cannot learn that its chunk is not wanted before it has stored it. */
export const freezeWorker = inChunk(async ({ worker, release, ended, jobId, agent, chunk }, farm) => {
  worker.link.cut();
  signalAll([worker], "SIGSTOP");
  release();
  await until(async () => {
    const attempts = await farm.json("GET", `/v1/jobs/${jobId}/attempts`);
    return !attempts.some((one) => one.worker === agent && one.index === chunk && one.state === "running");
  });
  signalAll([worker], "SIGCONT");
  const { msg } = await ended();
  worker.link.mend();
  return { ending: msg };
});

export const killBeforeReport = inChunk(async ({ worker, release, ended }) => {
  worker.link.cut();
  release();
  const { msg } = await ended();
  await worker.stop("SIGKILL");
  worker.link.mend();
  await worker.start();
  return { ending: msg };
});

/** A pipe in place of the last chunk keeps the stitch from ending, until `strike` has ended the stitcher. */
const inStitch = (strike) => async (farm, post) => {
  const release = await holdStitches(farm);
  const job = await post();
  await rendered(farm, job);
  const last = (await partFiles(farm, job)).at(-2);
  const content = readFileSync(last);
  rmSync(last);
  execFileSync("mkfifo", [last]);
  await release();
  await until(() => farm.stitcher.entries.some(({ jobId, msg }) => jobId === job.id && msg === "started"));
  await strike(farm.stitcher);
  rmSync(last);
  writeFileSync(last, content);
  await farm.stitcher.start();
};

export const killStitcher = inStitch(async (stitcher) => {
  await sleep(200);
  await stitcher.stop("SIGKILL");
});

export const hangStitch = inStitch((stitcher) => until(() => stitcher.life.status !== undefined));

export async function killApi(farm, post) {
  await underWay(farm, await post());
  await farm.api.stop("SIGKILL");
  await farm.api.start();
}

export async function emptyRedis(farm, post) {
  await underWay(farm, await post());
  await farm.redis.stop("SIGKILL");
  await sleep(OUTAGE_MILLISECONDS);
  await farm.redis.start();
}

/** Kills the server whose data is in this farm's folder. */
export function killPostgres({ data }) {
  process.kill(Number.parseInt(readFileSync(join(data, "postgres/data/postmaster.pid"), "utf8"), 10), "SIGKILL");
}

export async function restartPostgres(farm, post) {
  await underWay(farm, await post());
  killPostgres(farm);
  await farm.postgres.ended();
  await sleep(OUTAGE_MILLISECONDS);
  await farm.postgres.startAgain();
}

/** Once while chunks are to be stored, and once while they are to be stitched. */
export async function takeStorageAway(farm, post) {
  const waits = (role) => farm.log().match(new RegExp(`"name":"${role}".*waiting for storage`, "g"))?.length ?? 0;
  const release = await holdStitches(farm);
  const job = await post();
  const outage = async (role, meanwhile) => {
    const before = waits(role);
    farm.storageLink.cut();
    try {
      await meanwhile?.();
      await until(() => waits(role) > before);
      await sleep(OUTAGE_MILLISECONDS);
    } finally {
      farm.storageLink.mend();
    }
  };
  await outage("worker");
  await rendered(farm, job);
  await outage("stitcher", release);
}

/** Changes the first chunk, removes the second, and cuts short the third's journal and the sound. */
export async function damageParts(farm, post) {
  const release = await holdStitches(farm);
  const job = await post();
  await rendered(farm, job);
  const files = await partFiles(farm, job);
  const bytes = readFileSync(files[0]);
  bytes[bytes.length >> 1] ^= 1;
  writeFileSync(files[0], bytes);
  rmSync(files[1]);
  truncateSync(`${files[2]}-journal`, 5);
  truncateSync(files.at(-1), 100);
  await release();
}

/** Gives what lifts the limit, also from the processes that have inherited it. */
function limitFileSize(members) {
  const prlimit = (pid, ...args) => spawnSync("prlimit", ["--pid", String(pid), ...args], { encoding: "utf8" });
  const all = () => members.flatMap((member) => [member, ...descendants(member.pid)]);
  for (const { pid } of all()) prlimit(pid, "--fsize=200:");
  return () => {
    // Twice, for a process that was started during the first round.
    for (const _ of [1, 2])
      for (const { pid } of all())
        prlimit(pid, `--fsize=${prlimit(pid, "--fsize", "--noheadings", "-o", "HARD").stdout.trim()}:`);
  };
}

/** Undefined without the right to mount. */
function mountFullDisk(folder) {
  mkdirSync(folder, { recursive: true });
  if (spawnSync("mount", ["-t", "tmpfs", "-o", "size=4k", "framefarm-full", folder]).status !== 0) return undefined;
  return () => execFileSync("umount", ["--lazy", folder]);
}

/** Until the job has failed. */
export async function fillWorkersDisks(farm, post) {
  const makeRoom = limitFileSize(farm.workers);
  try {
    return { error: await failure(farm, await post()) };
  } finally {
    makeRoom();
  }
}

/** Where the job's output goes, until the job has failed. */
export async function fillStorage(farm, post) {
  const release = await holdStitches(farm);
  const job = await post();
  await rendered(farm, job);
  const makeRoom = mountFullDisk(join(farm.storage, "jobs", job.id)) ?? limitFileSize([farm.stitcher]);
  try {
    await release();
    return { error: await failure(farm, job) };
  } finally {
    makeRoom();
  }
}

/** For an embedded farm, which `start` starts. Gives the new farm, and the processes of the old. */
export async function killUp(farm, start) {
  const departed = descendants(farm.up.child.pid);
  await farm.up.stop("SIGKILL");
  return { departed, farm: await start() };
}

export const FULL_DISK = /no space left on device|file too large/i;

/** Those for a fragile farm. */
export const FAULTS = {
  killWorker,
  killRenderProcess,
  hangRender,
  drainWorker,
  freezeWorker,
  killBeforeReport,
  killStitcher,
  hangStitch,
  killApi,
  emptyRedis,
  restartPostgres,
  takeStorageAway,
  damageParts,
  fillWorkersDisks,
  fillStorage,
};

// Ways to catch a job at a known point, however busy the machine is.

import { join } from "node:path";
import pg from "pg";
import { descendants, until } from "../support/command.ts";
import { CHUNK_MILLISECONDS } from "./napping-job.ts";

/** Those that have ended meanwhile are passed over. */
export function signalAll(processes, signal) {
  for (const { pid } of processes) {
    try {
      process.kill(pid, signal);
    } catch (error) {
      if (error.code !== "ESRCH") throw error;
    }
  }
}

/** Stops the render processes of a worker in the middle of one of the job's chunks. Undefined if none is left. */
export async function holdChunk(farm, { id }) {
  const { held } = await until(async () => {
    for (const worker of farm.workers) {
      const last = worker.entries.findLast(({ task }) => task === "chunk");
      const unfinished = () => Date.now() - Date.parse(last.time) < CHUNK_MILLISECONDS;
      if (last?.jobId !== id || last.msg !== "started" || !unfinished()) continue;
      const renderers = descendants(worker.pid);
      const release = () => signalAll(renderers, "SIGCONT");
      signalAll(renderers, "SIGSTOP");
      const ending = () => worker.entries.find(({ attempt, msg }) => attempt === last.attempt && msg !== "started");
      if (unfinished()) return { held: { worker, renderers, release, ended: () => until(ending), ...last } };
      release();
    }
    const { state, finishedAt } = await farm.json("GET", `/v1/jobs/${id}`);
    return (state === "stitching" || finishedAt) && {};
  });
  return held;
}

/** Keeps all stitches from starting. Gives what undoes that. */
export async function holdStitches(farm) {
  const listed = () => farm.json("GET", "/v1/workers?role=stitcher");
  const stitchers = await until(async () => {
    const all = await listed();
    return all.length > 0 && all;
  });
  const order = (action) => Promise.all(stitchers.map(({ id }) => farm.call("POST", `/v1/workers/${id}/${action}`)));
  await order("drain");
  return () => order("resume");
}

/** Waits until all of the job's parts are stored. A job that an earlier fault has failed is retried. */
export function rendered(farm, { id }) {
  return until(async () => {
    const { state } = await farm.json("GET", `/v1/jobs/${id}`);
    if (state === "failed") await farm.call("POST", `/v1/jobs/${id}/retry`);
    return state === "stitching";
  });
}

export async function query(farm, text, values) {
  const client = new pg.Client(farm.postgres.url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** The files of a rendered job's chunks, in order, and then of its sound. */
export async function partFiles(farm, { id }) {
  const text = `SELECT "key" FROM "Task" WHERE "jobId" = $1 AND "key" IS NOT NULL ORDER BY "kind", "index"`;
  return (await query(farm, text, [id])).map(({ key }) => join(farm.storage, key));
}

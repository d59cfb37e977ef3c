import { randomUUID } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { runner } from "node-pg-migrate";
import pg from "pg";
import { afterAll, beforeAll, expect, test } from "vitest";
import { ROOT } from "../support/command.ts";
import { sha256 } from "../support/farms.ts";
import { simulatedJob, startSimulatedFarm } from "../support/simulated.ts";

/** For a job in each state, its tasks as the first schema held them: the probe, two chunks and the stitch. */
const TASKS = {
  planning: ["running"],
  queued: ["done", "waiting", "waiting"],
  rendering: ["done", "done", "running"],
  stitching: ["done", "done", "done", "running"],
  paused: ["done", "done", "waiting"],
  done: ["done", "done", "done", "done"],
  failed: ["done", "done", "failed"],
  cancelled: ["done", "waiting", "waiting"],
};
const ids = Object.fromEntries(Object.keys(TASKS).map((state) => [state, randomUUID()]));
const as = `ff_${randomUUID()}`;
const [ASSET, FILM, SIDE_FILE] = ["an asset", "a film", "a side file"];
const VIDEO = { width: 8, height: 8, frames: 20, fpsNum: 25, fpsDen: 1, pixelType: "Y8" };
const THEN = "2026-01-02T03:04:05.678Z";
const RESULT_KEY = `jobs/${ids.done}/output-1`;

function jobRow(state) {
  const [, ...later] = TASKS[state];
  const chunksDone = later.slice(0, 2).filter((task) => task === "done").length;
  return {
    id: ids[state],
    ownerId: "owner",
    name: `${state}.avs`,
    state,
    priority: 7,
    script: simulatedJob(2).script,
    scriptPath: "/farm/script.avs",
    assets: JSON.stringify([["a.mkv", sha256(ASSET)]]),
    scriptOptions: { variables: { x: 1 } },
    output: { container: "mkv", codec: "ffv1", audioCodec: "flac" },
    chunkFrames: 10,
    requestHash: sha256(state),
    createdAt: THEN,
    ...(later.length > 0 && { plan: { video: VIDEO }, chunksTotal: 2, chunksDone, framesDone: 10 * chunksDone }),
    ...(["done", "failed", "cancelled"].includes(state) && { finishedAt: THEN }),
    ...(state === "failed" && { error: "it broke" }),
    ...(state === "done" && {
      resultKey: RESULT_KEY,
      resultSha256: sha256(FILM),
      resultBytes: FILM.length,
      sideFiles: JSON.stringify([{ name: "log.txt", sha256: sha256(SIDE_FILE), bytes: SIDE_FILE.length }]),
    }),
  };
}

function taskRow(jobId, state, i) {
  const [kind, index] = [["probe", "chunk", "chunk", "stitch"][i], i === 2 ? 1 : 0];
  const key = kind === "stitch" ? `jobs/${jobId}/output-1` : `jobs/${jobId}/work/chunk-${index}-1`;
  return {
    ...{ jobId, kind, index, state },
    ...(kind === "chunk" && { firstFrame: 10 * index, endFrame: 10 * index + 10 }),
    ...(state !== "waiting" && { attempt: 1, agentId: "old", startedAt: THEN }),
    ...(state === "done" && kind !== "probe" && { key, sha256: sha256(key), bytes: 1, finishedAt: THEN }),
    ...(state === "failed" && { failures: 3 }),
  };
}

async function fillFirstSchema({ DATABASE_URL, STORAGE_URL }) {
  const db = new pg.Client(DATABASE_URL);
  await db.connect();
  const dir = join(ROOT, "prisma/migrations");
  await runner({ dbClient: db, dir, direction: "up", count: 1, migrationsTable: "migrations", log: () => {} });
  const insert = (table, row) => {
    const columns = Object.keys(row);
    const places = columns.map((_, i) => `$${i + 1}`);
    return db.query(`INSERT INTO "${table}" ("${columns.join('", "')}") VALUES (${places})`, Object.values(row));
  };
  await insert("Token", { id: "owner", name: "editor", role: "submitter", hash: sha256(as) });
  await insert("Asset", { sha256: sha256(ASSET), ownerId: "owner", bytes: ASSET.length, createdAt: THEN });
  await insert("Agent", { id: "old", role: "worker", host: "h", threads: 1, vectorTarget: "none", seenAt: new Date() });
  for (const [state, tasks] of Object.entries(TASKS)) {
    await insert("Job", jobRow(state));
    await insert("LogEntry", { jobId: ids[state], at: THEN, level: "info", message: "submitted" });
    for (const [i, task] of tasks.entries()) await insert("Task", taskRow(ids[state], task, i));
  }
  await db.end();
  const objects = { [`assets/${sha256(ASSET)}`]: ASSET, [RESULT_KEY]: FILM, [`${RESULT_KEY}-file-0`]: SIDE_FILE };
  for (const [key, content] of Object.entries(objects)) {
    mkdirSync(dirname(join(STORAGE_URL, key)), { recursive: true });
    writeFileSync(join(STORAGE_URL, key), content);
  }
}

let farm;
beforeAll(async () => {
  farm = await startSimulatedFarm({}, fillFirstSchema);
});
afterAll(() => farm?.stop());

const read = (path) => farm.json("GET", `/v1/jobs${path}`, { as });

test("a database of the first schema keeps its tokens, assets, jobs and logs", async () => {
  const jobs = (await read("")).reverse();
  expect(jobs).toMatchObject(
    Object.entries(ids).map(([state, id]) => ({ id, name: `${state}.avs`, priority: 7, createdAt: THEN })),
  );
  expect(jobs.map(({ state }) => state)).toEqual([
    ...Array(4).fill("planning"),
    "paused",
    "done",
    "failed",
    "cancelled",
  ]);
  expect((await read(`/${ids.failed}`)).error).toBe("it broke");
  expect((await read(`/${ids.rendering}/logs`))[0]).toMatchObject({ at: THEN, level: "info", message: "submitted" });
  expect((await farm.call("HEAD", `/v1/assets/${sha256(ASSET)}`, { as })).status).toBe(200);
});

test("its unfinished jobs finish with their options, as do those that are resumed or retried", async () => {
  const [worker] = await Promise.all([farm.worker(), farm.stitcher()]);
  for (const [state, action] of Object.entries({ paused: "resume", failed: "retry", cancelled: "retry" }))
    expect((await farm.call("POST", `/v1/jobs/${ids[state]}/${action}`, { as })).status).toBe(200);
  for (const id of Object.values(ids))
    expect(await farm.finished(id)).toMatchObject({
      state: "done",
      frames: { done: 20 },
      chunks: { total: 2, done: 2 },
    });
  expect(worker.taken).toHaveLength(14);
  const { optionsJson, assets } = worker.taken[0].assignment.script;
  expect(JSON.parse(optionsJson)).toMatchObject({ variables: { x: 1 }, chunkFrames: 10 });
  expect(assets).toMatchObject([{ name: "a.mkv", sha256: sha256(ASSET) }]);
});

test("its done job can still be downloaded", async () => {
  expect(await read(`/${ids.done}`)).toMatchObject({
    video: VIDEO,
    finishedAt: THEN,
    result: { fileName: "done.mkv" },
  });
  expect((await read(`/${ids.done}/chunks`)).map(({ state }) => state)).toEqual(["done", "done"]);
  expect(String(await farm.output(ids.done))).toBe(FILM);
  expect(await (await farm.call("GET", `/v1/jobs/${ids.done}/files/log.txt`, { as })).text()).toBe(SIDE_FILE);
});

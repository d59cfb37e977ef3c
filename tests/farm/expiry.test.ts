import { existsSync, mkdirSync, readdirSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { until } from "../support/command.ts";
import { sha256 } from "../support/farms.ts";
import { simulatedJob, startSimulatedFarm } from "../support/simulated.ts";

let farm;
let db;
beforeAll(async () => {
  // Simulated parts have 1,000 bytes each.
  const limits = { FRAMEFARM_KEEP_GB: "0.0000085", FRAMEFARM_KEEP_DAYS: "2", FRAMEFARM_EXPIRY_SECONDS: "0.1" };
  farm = await startSimulatedFarm({ ...limits, FRAMEFARM_WAIT_SECONDS: "4" });
  db = new pg.Pool({ connectionString: farm.env.DATABASE_URL });
});
afterEach(() => farm.clear());
afterAll(async () => {
  await db?.end();
  await farm?.stop();
});

const partsOf = (id) =>
  existsSync(join(farm.storage, "parts", id)) ? readdirSync(join(farm.storage, "parts", id)) : [];
const run = async (job, options) => farm.finished((await farm.post(job, options)).id);
const ageAll = () =>
  db.query(
    `UPDATE "StoredPart" SET "usedAt" = "usedAt" - interval '3 days'; UPDATE "Asset" SET "usedAt" = "usedAt" - interval '3 days'`,
  );
async function uploaded(text) {
  await farm.call("PUT", `/v1/assets/${sha256(text)}`, { body: Buffer.from(text) });
  return sha256(text);
}
const hasAsset = (hash) => existsSync(join(farm.storage, "assets", hash));

test("equal keys are rendered once for an owner, within a job and across jobs, and never for another owner", async () => {
  const worker = await farm.worker();
  await farm.stitcher();
  expect((await run(simulatedJob(["a", "b", "a"]))).chunks).toEqual({ total: 3, done: 3, reused: 1 });
  expect((await run(simulatedJob(["b", "c", "a"]))).chunks.reused).toBe(2);
  expect(worker.taken).toHaveLength(3);
  const { token: as } = await farm.json("POST", "/v1/tokens", { body: { name: "other", role: "submitter" } });
  expect((await run(simulatedJob(["a"]), { as })).chunks.reused).toBe(0);
});

test("a job that waits behind its twin takes the twin's chunks", async () => {
  const worker = await farm.steppedWorker();
  await farm.stitcher();
  const twins = [await farm.post(simulatedJob(["x", "y"])), await farm.post(simulatedJob(["x", "y"]))];
  for (const { id } of twins) await farm.jobWhen(id, ({ state }) => state !== "planning");
  await worker.step();
  await worker.step();
  for (const { id } of twins) expect((await farm.finished(id)).state).toBe("done");
  expect(worker.taken).toHaveLength(2);
});

test("over the size limit, the least recently used parts go", async () => {
  await farm.worker();
  await farm.stitcher();
  const [first, second] = [simulatedJob(4), simulatedJob(4)];
  const [used, unused] = [await run(first), await run(second)];
  await run(first);
  const newest = await run(simulatedJob(4));
  await until(() => partsOf(unused.id).length === 0);
  expect([partsOf(used.id).length, partsOf(newest.id).length]).toEqual([4, 4]);
  expect((await farm.output(unused.id)).length).toBe(1000);
});

test("nothing expires under an unfinished job; once it is cancelled it does, and a retry copes", async () => {
  const worker = await farm.steppedWorker();
  const [needed, spare] = [await uploaded("needed"), await uploaded("spare")];
  const { id } = await farm.post(simulatedJob(12, { assets: { "a.mkv": needed } }));
  for (let done = 0; done < 10; done++) await worker.step();
  const held = await worker.holding();
  await ageAll();
  await until(() => !hasAsset(spare));
  await sleep(300);
  expect([hasAsset(needed), partsOf(id).length]).toEqual([true, 10]);

  await farm.call("POST", `/v1/jobs/${id}/cancel`);
  await until(() => held.signal.aborted && !hasAsset(needed) && partsOf(id).length === 0);
  expect((await farm.json("POST", `/v1/jobs/${id}/retry`)).detail).toContain('missing assets: "a.mkv"');
  await uploaded("needed");
  expect(await farm.json("POST", `/v1/jobs/${id}/retry`)).toMatchObject({ chunks: { done: 0 }, frames: { done: 0 } });
  expect((await worker.step()).id.index).toBe(0);
});

test("what a crash left in storage goes, and so do old indexes", async () => {
  const plant = (key, days) => {
    const path = join(farm.storage, key);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, "x");
    utimesSync(path, 0, Date.now() / 1000 - days * 86_400);
    return path;
  };
  const kept = [
    plant("indexes/new", 1),
    plant(`assets/${sha256("new")}`, 0),
    plant(`jobs/${crypto.randomUUID()}/output-1`, 9),
  ];
  const strays = [
    plant("indexes/old", 3),
    plant(`assets/${sha256("old")}.1234.partial`, 3),
    plant(`parts/${crypto.randomUUID()}/chunk-0-1`, 0),
  ];
  await until(() => !strays.some(existsSync));
  expect(kept.filter(existsSync)).toEqual(kept);
});

test("a job that no worker can take fails in the end, and says why", async () => {
  const { error } = await run(simulatedJob(1, { tags: ["moon"] }));
  expect(error).toBe("waited 4 s for a worker with the tag moon; start one, and retry the job");
});

import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { TaskFailure } from "@framefarm/agent";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { freePort } from "../../packages/cli/src/embedded/ports.ts";
import { startPostgres } from "../../packages/cli/src/embedded/postgres.ts";
import { until } from "../support/command.ts";
import { folderWith } from "../support/folders.ts";
import { scrape } from "../support/prometheus.ts";
import { simulatedJob, startSimulatedFarm } from "../support/simulated.ts";

let farm;
beforeAll(async () => {
  farm = await startSimulatedFarm({ FRAMEFARM_REPLAN_SECONDS: "0.5" });
});
afterEach(() => farm.clear());
afterAll(() => farm?.stop());

const about = (id, what) => farm.json("GET", `/v1/jobs/${id}/${what}`);
const act = (id, action) => farm.json("POST", `/v1/jobs/${id}/${action}`);
const rendered = (id) => farm.jobWhen(id, ({ state }) => state === "stitching" || state === "failed");
async function planned(...job) {
  const { id } = await farm.post(simulatedJob(...job));
  await farm.jobWhen(id, ({ state }) => state !== "planning");
  return id;
}
async function steps(worker, count) {
  const jobs = [];
  while (jobs.length < count) jobs.push((await worker.step()).id.jobId);
  return jobs;
}

describe("order", () => {
  test("expensive chunks go first, and those of like cost in order", async () => {
    const worker = await farm.worker();
    await rendered(await planned(5, { costs: [10, 11, 400, 10, 90] }));
    expect(worker.taken.map(({ id }) => id.index)).toEqual([2, 4, 0, 1, 3]);
  });

  test("a short job is not stuck behind a film, and a new priority counts from the next chunk", async () => {
    const worker = await farm.steppedWorker();
    const film = await planned(500);
    await worker.holding();
    const short = await planned(4);
    expect(await steps(worker, 2)).toEqual([film, short]);
    await worker.holding();
    expect(await farm.json("PATCH", `/v1/jobs/${film}`, { body: { priority: 1 } })).toMatchObject({ priority: 1 });
    expect(await steps(worker, 3)).toEqual([short, film, film]);
  });

  test("owners take turns", async () => {
    const { token: as } = await farm.json("POST", "/v1/tokens", { body: { name: "other", role: "submitter" } });
    const worker = await farm.steppedWorker();
    const mine = await planned(9);
    await worker.holding();
    const { id: theirs } = await farm.post(simulatedJob(99), { as });
    await farm.jobWhen(theirs, ({ state }) => state === "queued");
    expect(await steps(worker, 5)).toEqual([mine, theirs, mine, theirs, mine]);
  });

  test("a pause lets the running chunk finish and starts no other, until the job is resumed", async () => {
    const worker = await farm.steppedWorker();
    const id = await planned(3);
    await worker.holding();
    expect((await act(id, "pause")).state).toBe("paused");
    await worker.step();
    const other = await planned(1, { priority: -5 });
    expect(await steps(worker, 1)).toEqual([other]);
    expect(await farm.json("GET", `/v1/jobs/${id}`)).toMatchObject({ state: "paused", chunks: { done: 1 } });
    await act(id, "resume");
    await steps(worker, 2);
    await farm.stitcher();
    expect((await farm.finished(id)).state).toBe("done");
    expect((await act(id, "pause")).status).toBe(409);
  });

  test("speed and time left follow the measured pace", async () => {
    await farm.worker({ work: () => sleep(400) });
    const id = await planned(100);
    const { speed, etaSeconds, frames, startedAt } = await farm.jobWhen(id, ({ chunks }) => chunks.done >= 8);
    const pace = frames.done / ((Date.now() - Date.parse(startedAt)) / 1000);
    expect(speed).toBeGreaterThan(pace / 2);
    expect(speed).toBeLessThanOrEqual(25);
    expect(etaSeconds).toBe(Math.round((1000 - frames.done) / speed));
  });
});

describe("which worker", () => {
  const plugin = (version, digest = "a") => ({ name: "neg", version, digest, filters: ["InvertNeg"] });

  test("a job waits for its tags and plugin version, says so, and goes only to a worker with them", async () => {
    const others = [
      await farm.worker({ traits: { plugins: [plugin("2.0.0")] } }),
      await farm.worker({ traits: { plugins: [plugin("1.0.0")] }, env: { FRAMEFARM_TAGS: "gpu" } }),
    ];
    const { id } = await farm.post(simulatedJob(6, { tags: ["gpu"] }));
    await rendered(id);
    expect(others.map(({ taken }) => taken.splice(0).length)).toEqual([0, 6]);

    const job = await farm.post({ ...simulatedJob(6, { tags: ["gpu"] }), plugins: { neg: "2.0.0" } });
    const { waitingFor } = await farm.jobWhen(job.id, ({ waitingFor }) => waitingFor);
    expect(waitingFor).toBe("a worker with the tag gpu and the plugin neg@2.0.0");
    const able = await farm.worker({ traits: { plugins: [plugin("2.0.0")] }, env: { FRAMEFARM_TAGS: "eu, gpu" } });
    await rendered(job.id);
    expect([...others, able].map(({ taken }) => taken.length)).toEqual([0, 0, 6]);
  });

  test("a plugin that the request does not name is found by its filter, and then kept to one copy", async () => {
    const message = "a.avs:1:1: There is no function named 'invertneg'.";
    const plain = await farm.worker({ probe: () => Promise.reject(new TaskFailure({ message, permanent: true })) });
    const copies = [];
    for (const digest of ["a", "a2"]) {
      const traits = { plugins: [plugin("1.0.0", digest)], memoryMb: 1000 + digest.length };
      copies.push(await farm.worker({ traits }));
    }
    expect((await rendered(await planned(5, { plugins: [plugin("1.0.0", "a2")] }))).state).toBe("stitching");
    expect([plain, ...copies].map(({ taken }) => taken.length)).toEqual([0, 0, 5]);
  });

  test("builds never mix: a job stays on its own, and is planned again when that is gone", async () => {
    const old = await farm.steppedWorker();
    const id = await planned(4);
    const fresh = await farm.worker({ traits: { build: "two" } });
    await steps(old, 2);
    await old.holding();
    expect(fresh.taken).toEqual([]);
    await old.stop();
    await rendered(id);
    expect(JSON.stringify(await about(id, "logs"))).toContain("planning again: a worker with the build one");
    // Real keys hold the build; these do not, so the first two chunks are found again.
    expect(fresh.taken.map(({ id }) => id.index)).toEqual([2, 3]);
  });

  test("a straggling last chunk gets a copy, and the loser is stopped", async () => {
    const stuck = await farm.steppedWorker();
    const id = await planned(4);
    const straggler = await stuck.holding();
    const quick = await farm.worker();
    expect((await rendered(id)).chunks.done).toBe(4);
    expect((await about(id, "attempts")).filter(({ kind, index }) => kind === "chunk" && index === 0)).toMatchObject([
      { worker: stuck.id, state: "dropped", backup: false },
      { worker: quick.id, state: "done", backup: true },
    ]);
    await until(() => straggler.signal.aborted);
  });
});

describe("failures", () => {
  const broken = () => Promise.reject(new Error("the disk is on fire"));

  test("a worker that keeps failing where another does not is set aside", async () => {
    const bad = await farm.worker({ work: broken });
    await farm.worker({ work: () => sleep(200) });
    expect((await rendered(await planned(12))).state).toBe("stitching");
    const asideOnes = async () => (await farm.json("GET", "/v1/workers")).filter(({ asideUntil }) => asideUntil);
    expect(await asideOnes()).toMatchObject([{ id: bad.id }]);
    bad.taken.length = 0;
    await rendered(await planned(3));
    expect(bad.taken).toEqual([]);
    await farm.call("POST", `/v1/workers/${bad.id}/resume`);
    expect(await asideOnes()).toEqual([]);
  });

  test("a chunk that fails everywhere fails its job and no worker; a retry renders only that", async () => {
    let mended = false;
    const work = ({ id }) => (id.index === 2 && !mended ? broken() : undefined);
    const worker = await farm.worker({ work });
    const id = await planned(5);
    expect((await farm.finished(id)).error).toBe("chunk 2 (frames 20 to 29) failed 3 times: the disk is on fire");
    expect(await farm.json("GET", "/v1/workers")).toMatchObject([{ asideUntil: null }]);
    mended = true;
    worker.taken.length = 0;
    await act(id, "retry");
    await rendered(id);
    expect(worker.taken.map(({ id }) => id.index)).toEqual([2]);
  });

  test("a job whose queue entries reach no agent says so", async () => {
    const elsewhere = await startPostgres(join(folderWith(), "postgres"));
    const worker = await farm.worker({ env: { DATABASE_URL: elsewhere.url } });
    try {
      const { id } = await farm.post(simulatedJob(1));
      expect((await farm.jobWhen(id, ({ waitingFor }) => waitingFor)).waitingFor).toMatch(/^a queue that/);
    } finally {
      await worker.stop();
      await elsewhere.stop();
    }
  });

  test("a chunk killed for memory is tried with twice as much, on a worker that has it", async () => {
    const work = async ({ assignment }) => {
      const memoryMb = Math.max(500, assignment.memoryMb);
      if (memoryMb < 2000) throw new TaskFailure({ message: "out of memory", memoryMb });
    };
    const small = await farm.worker({ work });
    const large = await farm.worker({ work, traits: { memoryMb: 8000 } });
    expect((await rendered(await planned(1))).state).toBe("stitching");
    const limits = [small, large].map(({ taken }) => taken.map(({ assignment }) => assignment.memoryMb));
    expect(limits).toEqual([[0, 1000], [2000]]);
  });

  test("an agent that is told to stop finishes its chunk, or hands it back at no cost when its grace ends", async () => {
    const patient = await farm.steppedWorker();
    const id = await planned(2);
    await patient.holding();
    const stopped = patient.stop(new AbortController().signal);
    await until(async () => (await farm.json("GET", "/v1/workers"))[0].draining);
    await patient.step();
    await stopped;
    const hasty = await farm.steppedWorker({ env: { FRAMEFARM_GRACE_SECONDS: "0.2" } });
    await hasty.holding();
    await hasty.stop(new AbortController().signal);
    expect((await about(id, "attempts")).slice(1)).toMatchObject([
      { index: 0, state: "done", worker: patient.id },
      { index: 1, state: "dropped", worker: hasty.id },
    ]);
  });
});

test("an agent that finishes its task before it leaves is alive, busy and no longer ready", async () => {
  const port = await freePort("127.0.0.1");
  const status = async (path) => (await fetch(`http://127.0.0.1:${port}${path}`)).status;
  const worker = await farm.steppedWorker({ env: { FRAMEFARM_METRICS_PORT: String(port) } });
  await planned(3);
  await worker.holding();
  expect(await status("/readyz")).toBe(200);
  const hurry = new AbortController();
  const left = worker.stop(hurry.signal);
  try {
    expect([await status("/healthz"), await status("/readyz")]).toEqual([200, 503]);
    expect((await scrape(port)).sum("agent_busy_slots")).toBe(1);
    const text = await (await farm.call("GET", "/metrics")).text();
    expect(text).toContain('framefarm_tasks_outstanding{lane="render",state="active"} 1');
    expect(text).toContain('framefarm_tasks_outstanding{lane="render",state="waiting"} 2');
  } finally {
    hurry.abort();
    await left;
  }
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { framefarm, until } from "../support/command.ts";
import { folderWith } from "../support/folders.ts";
import { FAULTS, FULL_DISK } from "./faults.ts";
import { startFragileFarm } from "./fragile-farm.ts";
import { checkCleanStop, checkNothingIsLeft } from "./leftovers.ts";
import { CHUNK_FRAMES, checkJob, checkOutput, NAPPING, nappingScript, postNappingJob } from "./napping-job.ts";
import { startProxy } from "./proxy.ts";

// Starting a service again takes long on a busy machine.
vi.setConfig({ testTimeout: 240_000 });

let farm;
beforeAll(async () => {
  farm = await startFragileFarm();
});
afterEach(({ task }) => task.name.startsWith("SIGTERM stops") || checkNothingIsLeft(farm));
afterAll(() => farm?.stop("SIGKILL"));

/** Runs a job through a fault, retries it if that was permanent, and checks its output. */
async function suffer(fault, chunks = 4) {
  const jobs = [];
  const post = async () => jobs[jobs.push(await postNappingJob(farm, chunks)) - 1];
  const course = await fault(farm, post);
  const { id } = jobs.at(-1);
  if (course?.error) await farm.call("POST", `/v1/jobs/${id}/retry`);
  for (const job of jobs) await checkJob(farm, job);
  const attempts = await farm.json("GET", `/v1/jobs/${id}/attempts`);
  const of = (kind, state) => attempts.filter((one) => one.kind === kind && one.state === state);
  const struck = attempts.find(
    (one) => one.kind === "chunk" && one.index === course?.chunk && one.worker === course.agent,
  );
  return { ...course, of, struck, renders: of("chunk", "done").length };
}

// A job of one chunk gets no backup copy, which could come before the lease or the watchdog.

test("a killed worker's chunk is rendered by another, and its folder goes when it starts again", async () => {
  const { struck } = await suffer(FAULTS.killWorker, 1);
  expect(struck.error).toContain("stopped answering");
  expect(farm.log()).toContain("removed the folder of a dead agent");
});

test("a killed render process costs its chunk", async () => {
  const { struck, renders } = await suffer(FAULTS.killRenderProcess);
  expect([struck.error, renders]).toEqual([expect.stringContaining("SIGKILL"), 4]);
});

test("a render that hangs is killed", async () => {
  expect((await suffer(FAULTS.hangRender, 1)).struck.error).toContain("no progress for 6 s");
});

test("SIGTERM lets a worker finish its chunk", async () => {
  expect(await suffer(FAULTS.drainWorker, 2)).toMatchObject({ status: 0, struck: { state: "done" }, renders: 2 });
});

test.each([
  ["a worker that wakes after its lease", FAULTS.freezeWorker],
  ["a worker that dies before its report", FAULTS.killBeforeReport],
])("the chunk stored by %s is not used, and is removed", async (_, fault) => {
  const { ending, struck, renders } = await suffer(fault, 2);
  expect([ending, struck.state, renders]).toEqual(["finished", expect.stringMatching(/failed|dropped/), 2]);
});

test("a killed stitcher costs only the stitch", async () => {
  const { of, renders } = await suffer(FAULTS.killStitcher, 2);
  expect([of("stitch", "failed")[0].error, renders]).toEqual([expect.stringContaining("stopped answering"), 2]);
});

test("a stitch that blocks on storage is reported, and its stitcher ends", async () => {
  const { of, renders } = await suffer(FAULTS.hangStitch, 2);
  expect([of("stitch", "failed")[0].error, renders]).toEqual([expect.stringContaining("no progress for 6 s"), 2]);
  expect(farm.log()).toContain("a task is blocked");
});

test.each(["emptyRedis", "restartPostgres", "takeStorageAway"])("%s costs no render", async (name) => {
  const { of, renders } = await suffer(FAULTS[name], name === "takeStorageAway" ? 2 : 6);
  expect([...of("chunk", "failed"), ...of("sound", "failed"), ...of("stitch", "failed")]).toEqual([]);
  expect(renders).toBe(name === "takeStorageAway" ? 2 : 6);
});

test("submit -o outlasts a killed API, and a download that breaks off", async () => {
  const { plain, script } = nappingScript(6);
  const cwd = folderWith({ "a.avs": script });
  const proxy = await startProxy(Number(new URL(farm.url).port));
  const env = { ...NAPPING, FRAMEFARM_URL: `http://${proxy.address}`, FRAMEFARM_TOKEN: farm.token };
  const words = `submit a.avs -o a.mkv --codec ffv1 --audio-codec pcm --chunk-frames ${CHUNK_FRAMES}`;
  const submit = framefarm(words.split(" "), { cwd, env });
  const posted = () => until(async () => (await farm.json("GET", "/v1/jobs")).find(({ name }) => name === "a.avs"));
  await FAULTS.killApi(farm, posted);
  // The sound alone has 192,000 bytes.
  proxy.breakAfter(150_000);
  const { status, stderr } = await submit;
  proxy.close();
  expect([status, proxy.breaks], stderr).toEqual([0, 1]);
  await checkOutput(plain, readFileSync(join(cwd, "a.mkv")), readFileSync(join(cwd, "all.txt"), "utf8"));
});

test("one stitch finds all damaged parts, and only those are rendered again", async () => {
  const { of } = await suffer(FAULTS.damageParts);
  const chunks = of("chunk", "done").map(({ index }) => index);
  expect(chunks.sort()).toEqual([0, 0, 1, 1, 2, 2, 3]);
  expect([of("sound", "done").length, of("stitch", "failed").length]).toEqual([2, 1]);
});

test.each(["fillWorkersDisks", "fillStorage"])(
  "%s fails the job with its cause, and a retry succeeds",
  async (name) => {
    const { error, renders } = await suffer(FAULTS[name], 2);
    expect([error, renders]).toEqual([expect.stringMatching(FULL_DISK), 2]);
    expect((await farm.json("GET", "/v1/workers")).map(({ asideUntil }) => asideUntil)).toEqual([null, null]);
  },
);

test("SIGTERM stops every service, and leaves no process and no temporary file", () => checkCleanStop(farm));

import { afterAll, beforeAll, expect, test } from "vitest";
import { checkJob, postNappingJob } from "../faults/napping-job.ts";
import { until } from "../support/command.ts";
import { CAN_SHOW_LIMITS, startLocalCluster } from "./local-cluster.ts";
import { scalerOf } from "./scaler.ts";

let cluster;
let workers;
let stitchers;

beforeAll(async () => {
  cluster = await startLocalCluster();
  [workers, stitchers] = [scalerOf(cluster, "worker"), scalerOf(cluster, "stitcher")];
});
afterAll(() => cluster?.stop());

async function expectHealthy(pod) {
  for (const kind of ["startup", "liveness", "readiness"]) expect(await pod.probe(kind), kind).toBe(200);
}

test("the API answers its probes, and KEDA's token can change nothing", async () => {
  await expectHealthy(cluster.api);
  const as = workers.token;
  expect((await cluster.call("POST", "/v1/jobs", { as, body: { script: "Version()" } })).status).toBe(403);
  expect((await cluster.call("GET", "/v1/tokens", { as })).status).toBe(403);
});

test("a job takes workers from 0 to 3 to 0, and a scale-down in its middle loses nothing", async () => {
  expect([await workers.reconcile(), await stitchers.reconcile()]).toEqual([0, 0]);
  const job = await postNappingJob(cluster, 12);
  const path = `/v1/jobs/${job.id}`;
  expect(await workers.reconcile()).toBe(1);
  await expectHealthy(workers.pods[0]);
  await until(async () => (await workers.wanted()) === 3);
  // On a busy machine, the first could finish the job before the others have started.
  const first = `/v1/workers/${/worker-[0-9a-f]{8}/.exec(workers.pods[0].stderr)[0]}`;
  expect((await cluster.call("POST", `${first}/drain`)).ok).toBe(true);
  expect(await workers.reconcile()).toBe(3);
  await cluster.call("POST", `${first}/resume`);
  expect(await stitchers.wanted()).toBe(0);

  // A paused job's tasks do not count, so the workers get SIGTERM while they render.
  const before = await cluster.json("GET", path);
  await until(async () => (await cluster.json("GET", "/v1/load")).busyWorkers >= 2);
  await cluster.call("POST", `${path}/pause`);
  expect(await workers.reconcile()).toBe(0);
  const after = await cluster.json("GET", path);
  expect(after.chunks.done).toBeGreaterThan(before.chunks.done);
  expect(after.chunks.done).toBeLessThan(after.chunks.total);
  const { buckets } = await cluster.json("GET", `${path}/timeline?buckets=1`);
  expect(buckets).toMatchObject([{ rendering: 0, failed: 0, retried: 0 }]);

  await cluster.call("POST", `${path}/resume`);
  await until(async () => (await workers.reconcile()) === 0);
  expect(await stitchers.reconcile()).toBe(1);
  await expectHealthy(stitchers.pods[0]);
  await checkJob(cluster, job);
  expect([await workers.reconcile(), await stitchers.reconcile()]).toEqual([0, 0]);
});

test("a preview wakes a worker", async () => {
  const preview = () => cluster.call("POST", "/v1/previews", { body: { script: "BlankClip(1, 16, 16)", frame: 0 } });
  expect((await preview()).status).toBe(503);
  expect(await workers.reconcile({ limited: CAN_SHOW_LIMITS })).toBe(1);
  await until(async () => (await preview()).headers.get("content-type") === "image/png");
});

test.runIf(CAN_SHOW_LIMITS)("that worker has sized itself by its container's 1 CPU and 2 GiB", async () => {
  await workers.pods[0].saying('"msg":"ready"');
  const ready = workers.pods[0].stderr.split("\n").find((line) => line.includes('"msg":"ready"'));
  expect(JSON.parse(ready)).toMatchObject({ threads: 1, memoryMb: 2048 - 512 });
});

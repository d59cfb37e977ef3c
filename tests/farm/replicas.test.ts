import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { freePort } from "../../packages/cli/src/embedded/ports.ts";
import { startFramefarm, until } from "../support/command.ts";
import { listen } from "../support/events.ts";
import { clientOf, sha256 } from "../support/farms.ts";
import { simulatedJob, startSimulatedFarm } from "../support/simulated.ts";
import { newToken } from "./roles.ts";
import { cookieOf } from "./sessions.ts";

let first;
let second;
const started = [];

/** Another API on the first one's database and storage. */
async function replica() {
  const [port, control] = [await freePort("127.0.0.1"), await freePort("127.0.0.1")];
  return {
    ...clientOf(`http://127.0.0.1:${port}`, first.env.FRAMEFARM_TOKEN),
    control: `127.0.0.1:${control}`,
    async start() {
      this.api = startFramefarm(["api"], {
        env: { ...first.env, FRAMEFARM_PORT: port, FRAMEFARM_CONTROL_PORT: control },
      });
      started.push(this.api);
      await this.api.saying("listening");
    },
  };
}
const on = (...replicas) => ({ FRAMEFARM_CONTROL: replicas.map(({ control }) => control).join(", ") });

beforeAll(async () => {
  first = await startSimulatedFarm();
  second = await replica();
  await second.start();
});
afterEach(() => first.clear());
afterAll(async () => {
  await Promise.all(started.map((api) => api.stop("SIGKILL")));
  await first?.stop();
});

/** Workers that each hold their first chunk until `release`, so that all take part. */
async function heldWorkers(...envs) {
  let release;
  const released = new Promise((resolve) => {
    release = resolve;
  });
  const workers = [];
  for (const env of envs) workers.push(await first.worker({ env, work: () => released }));
  return { workers, release, holding: () => until(() => workers.every(({ taken }) => taken.length > 0)) };
}

async function expectEachChunkOnce(client, id, count) {
  expect(await client.finished(id)).toMatchObject({ state: "done", chunks: { total: count, done: count } });
  const attempts = (await client.json("GET", `/v1/jobs/${id}/attempts`)).filter(({ kind }) => kind === "chunk");
  const sorted = (some) => some.map(({ index }) => index).sort((a, b) => a - b);
  const all = [...Array(count).keys()];
  expect(sorted(attempts.filter(({ state }) => state === "done"))).toEqual(all);
  // A slow machine may earn a chunk a backup copy, but no chunk is started over.
  expect(sorted(attempts.filter(({ backup }) => !backup))).toEqual(all);
}

test("a job submitted to one replica is rendered by agents of both, and read and downloaded on the other", async () => {
  const { release, holding } = await heldWorkers({}, on(second));
  await first.stitcher();
  const { id } = await first.post(simulatedJob(16));
  await holding();
  expect((await second.json("GET", `/v1/jobs/${id}`)).state).toBe("rendering");
  release();
  await expectEachChunkOnce(second, id, 16);
  expect(sha256(await second.output(id))).toBe((await first.finished(id)).result.sha256);
});

test("a cancel on one replica stops the agents of both", async () => {
  const { workers, holding } = await heldWorkers({}, on(second));
  const { id } = await first.post(simulatedJob(9));
  await holding();
  await second.call("POST", `/v1/jobs/${id}/cancel`);
  await until(() => workers.every(({ taken }) => taken[0].signal.aborted));
  expect(await first.json("GET", `/v1/jobs/${id}`)).toMatchObject({ state: "cancelled", chunks: { done: 0 } });
});

test("a stream and a cookie work on another replica, until their token is revoked on the first", async () => {
  const { id: tokenId, token: as } = await newToken(first, "viewer");
  const events = await listen(second, as);
  const headers = { cookie: cookieOf(await first.call("POST", "/v1/session", { as })) };
  const { id } = await first.post(simulatedJob(1));
  await events.when("job", (job) => job.id === id);
  const download = async () => (await second.call("GET", `/v1/jobs/${id}/output`, { as: null, headers })).status;
  expect(await download()).toBe(409);
  await first.call("DELETE", `/v1/tokens/${tokenId}`);
  await events.ended;
  expect(await download()).toBe(401);
});

test("when a replica dies midway, its agents report their chunks to another", async () => {
  // The third is not up yet, so these agents settle on the second.
  const third = await replica();
  const { workers: held, release, holding } = await heldWorkers(on(second, third), on(third, second));
  await first.stitcher();
  const { id } = await second.post(simulatedJob(18));
  await Promise.all([holding(), third.start()]);
  await second.api.stop("SIGKILL");
  release();
  await expectEachChunkOnce(third, id, 18);
  expect(await third.json("GET", `/v1/jobs/${id}/attempts`)).toEqual(
    expect.arrayContaining(
      held.map(({ id: worker }) => expect.objectContaining({ worker, state: "done", kind: "chunk" })),
    ),
  );
});

import { openApiDocument } from "@framefarm/api/openapi";
import pg from "pg";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { until } from "../support/command.ts";
import { listen } from "../support/events.ts";
import { sha256 } from "../support/farms.ts";
import { simulatedJob, startSimulatedFarm } from "../support/simulated.ts";
import { query } from "../support/sql.ts";
import { testLargeTables } from "./large-tables.ts";
import { newToken } from "./roles.ts";
import { testSessions } from "./sessions.ts";

let farm;
beforeAll(async () => {
  farm = await startSimulatedFarm({ FRAMEFARM_MAX_STREAMS: "2", FRAMEFARM_WEBHOOK_URLS: "http://127.0.0.1/hook" });
});
afterEach(() => farm.clear());
afterAll(() => farm?.stop());

const get = (path, as) => farm.json("GET", path, { as });

test("events, load and timeline follow a job, and a stranger hears nothing of it", async () => {
  const [owner, stranger] = [await newToken(farm, "submitter"), await newToken(farm, "submitter")];
  const [own, other, all] = [await listen(farm, owner.token), await listen(farm, stranger.token), await listen(farm)];
  const load = () => get("/v1/load", stranger.token);
  expect(await load()).toMatchObject({ outstanding: 0, workers: 0, stitches: { outstanding: 0 } });
  const { id } = await farm.post(simulatedJob(["a", "b", "a"]), { as: owner.token });
  const job = `/v1/jobs/${id}`;
  expect(await load()).toMatchObject({ waiting: 1, active: 0, outstanding: 1 });
  await own.when("job", ({ state }) => state === "planning");

  const worker = await farm.steppedWorker();
  (await worker.holding()).onProgress(4);
  await own.when("job", ({ frames }) => frames.done === 4);
  await all.when("workers", ([one]) => one?.running[0]?.jobId === id);
  expect(await load()).toMatchObject({ waiting: 2, active: 1, outstanding: 3, workers: 1, busyWorkers: 1 });
  expect(await get(`${job}/timeline`)).toMatchObject({
    buckets: [{ rendering: 1, framesDone: 4, bytes: 0 }, { waiting: 1 }, { waiting: 1, start: 20, end: 30 }],
    lanes: [{ worker: worker.id, spans: [{ kind: "probe" }, { kind: "chunk", state: "running", finishedAt: null }] }],
  });
  await farm.call("POST", `${job}/pause`);
  expect(await load()).toMatchObject({ waiting: 0, active: 0, outstanding: 0, busyWorkers: 1 });
  await farm.call("POST", `${job}/resume`);

  await worker.step();
  await worker.holding();
  await worker.stop();
  const second = await farm.worker();
  await farm.jobWhen(id, ({ state }) => state === "stitching");
  expect(await load()).toMatchObject({ outstanding: 0, stitches: { waiting: 1, active: 0, outstanding: 1 } });
  await farm.stitcher();
  expect(await own.when("job", ({ state }) => state === "done")).toEqual(await get(job));
  const { buckets, lanes } = await get(`${job}/timeline?buckets=2`);
  expect(buckets).toMatchObject([
    { chunks: 2, rendered: 2, retried: 1, bytes: 2000, renderedFrames: 20 },
    { chunks: 1, reused: 1, retried: 0, bytes: 1000, storedFrames: 10, renderedFrames: 0, seconds: 0 },
  ]);
  expect(lanes.slice(0, 2)).toMatchObject([
    { spans: [{ kind: "probe" }, { firstIndex: 0, state: "done" }, { firstIndex: 1, state: "dropped" }] },
    { worker: second.id, spans: [{ firstIndex: 1, state: "done", attempts: 1 }] },
  ]);

  for (const list of ["logs", "attempts"]) {
    const whole = await get(`${job}/${list}`);
    expect(await get(`${job}/${list}?after=${whole[0].id}&limit=2`)).toEqual([whole[1], whole[2]]);
    expect(await get(`${job}/${list}?after=${whole.at(-1).id}`)).toEqual([]);
  }
  expect(await get(`${job}/attempts?kind=chunk&index=1`)).toMatchObject([{ state: "dropped" }, { state: "done" }]);

  await farm.call("DELETE", job);
  expect(await own.when("deleted", Boolean)).toEqual({ id });
  const strangers = await farm.post(simulatedJob(1), { as: stranger.token });
  await other.when("job", (one) => one.id === strangers.id);
  expect(JSON.stringify(["job", "deleted", "workers", "stitchers"].map(other.of))).not.toContain(id);
  expect(
    other
      .of("workers")
      .flat()
      .map(({ id }) => id),
  ).toContain(worker.id);
});

test("a change that commits after a later one is not passed over", async () => {
  const [early, late] = [await farm.post(simulatedJob(1)), await farm.post(simulatedJob(1))];
  const events = await listen(farm);
  const client = new pg.Client(farm.env.DATABASE_URL);
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(`BEGIN; UPDATE "Job" SET "priority" = 1 WHERE "id" = '${early.id}'`);
  await farm.call("PATCH", `/v1/jobs/${late.id}`, { body: { priority: 2 } });
  await events.when("job", ({ priority }) => priority === 2);
  await client.query("COMMIT");
  expect(await events.when("job", ({ priority }) => priority === 1)).toMatchObject({ id: early.id });
});

test("both kinds of stream count against one limit, until they are closed", async () => {
  const [{ id }, { token: as }] = [await farm.post(simulatedJob(1)), await newToken(farm, "viewer")];
  const [first, second] = [await listen(farm, as), await farm.call("GET", `/v1/jobs/${id}/events`, { as })];
  expect([first.status, second.status, (await listen(farm, as)).status]).toEqual([200, 200, 429]);
  await first.close();
  await until(async () => (await listen(farm, as)).status === 200);
  await second.body.cancel();
});

test("a job's request comes back as it was, without the webhook, and can be submitted again", async () => {
  const body = Buffer.from("x = 1");
  await farm.call("PUT", `/v1/assets/${sha256(body)}`, { body });
  const request = simulatedJob(1, {
    name: "mine",
    scriptPath: "/films/mine.avs",
    assets: { "a.avsi": sha256(body) },
    includes: ["a.avsi"],
    variables: { x: { float: 2 } },
    range: { start: 1, end: 5 },
    output: {
      container: "mkv",
      codec: "h264",
      audioCodec: "flac",
      crf: 20,
      preset: "fast",
      zones: [{ start: 2, crf: 10 }],
    },
    priority: 3,
    tags: ["gpu"],
    plugins: { "@studio/grain": "1.2.0" },
  });
  const webhook = { url: "http://127.0.0.1/hook", secret: `whsec_${btoa("k".repeat(24))}` };
  const { id } = await farm.post({ ...request, webhook });
  const read = await get(`/v1/jobs/${id}/request`);
  // Else its end would be announced.
  await query(farm, `DELETE FROM "Webhook"`);
  expect(read).toEqual(request);
  expect(await get(`/v1/jobs/${(await farm.post(read)).id}/request`)).toEqual(request);
});

test("the history has a day of samples, and thins a long stretch without losing its peak", async () => {
  const [first] = await until(async () => (await get("/v1/load/history")).length > 0 && get("/v1/load/history"));
  expect(Date.parse(first.at) % 15_000).toBe(0);
  await query(
    farm,
    `INSERT INTO "LoadSample" SELECT $1::timestamptz - n * interval '15 s',
      $2::jsonb || jsonb_build_object('outstanding', CASE n WHEN 3001 THEN 99 ELSE 0 END) FROM generate_series(1, 5700) n`,
    [first.at, first],
  );
  const day = await get("/v1/load/history?minutes=1440");
  expect(Math.abs(day.length - 5700 / 8)).toBeLessThan(5);
  expect(day.filter(({ outstanding }) => outstanding === 99)).toHaveLength(1);
  expect(Math.abs((await get("/v1/load/history?minutes=10")).length - 40)).toBeLessThan(4);
  expect((await get("/v1/load/history?minutes=1441")).status).toBe(400);
});

test("the dashboard's pages have a new nonce each time, and its assets are compressed and kept", async () => {
  const open = (path) => farm.call("GET", path, { as: null, headers: { accept: "text/html" } });
  const nonces = new Set();
  let script;
  for (const path of ["/", "/index.html", "/jobs/any?tab=log"]) {
    const response = await open(path);
    const page = await response.text();
    const [[, nonce], ...more] = page.matchAll(/<meta name="csp-nonce"[^>]* content="([^"]+)"/g);
    const policy = response.headers.get("content-security-policy");
    expect([more, response.headers.get("cache-control")]).toEqual([[], "no-store"]);
    expect(policy).toContain(`style-src 'self' 'nonce-${nonce}'`);
    expect(policy).not.toMatch(/'unsafe-|\*/);
    nonces.add(nonce);
    script = /src="([^"]+)"/.exec(page)[1];
  }
  expect(nonces.size).toBe(3);
  const plain = await farm.call("GET", script, { headers: { "accept-encoding": "identity" } });
  const packed = await farm.call("GET", script, { headers: { "accept-encoding": "gzip, br" } });
  expect(Object.fromEntries(packed.headers)).toMatchObject({
    "cache-control": "public, max-age=31536000, immutable",
    "content-encoding": "br",
    vary: "accept-encoding",
  });
  expect(sha256(await packed.text())).toBe(sha256(await plain.text()));
  for (const path of ["/v1/nothing", "/assets/gone.js", "/assets/", "/assets/..%2F..%2Fpackage.json", "/none.ico"]) {
    const response = await open(path);
    expect([path, response.status, response.headers.get("cache-control")]).toEqual([path, 404, null]);
  }
});

test("the description of the API can be made offline, and names and types every route", async () => {
  const served = await get("/openapi.json");
  expect(JSON.parse(JSON.stringify(await openApiDocument()))).toEqual(served);
  const operations = Object.values(served.paths).flatMap(Object.values);
  expect(operations.filter(({ operationId }) => !operationId).map(({ summary }) => summary)).toEqual([]);
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length);
  const isBare = ({ description, content }) => description === "Default Response" && !content;
  expect(
    operations.filter(({ responses }) => Object.values(responses).some(isBare)).map(({ summary }) => summary),
  ).toEqual([]);
});

describe("sessions", () => testSessions(() => farm));
describe("large tables", () => testLargeTables(() => farm));

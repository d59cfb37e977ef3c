import { once } from "node:events";
import { readdirSync } from "node:fs";
import { request } from "node:http";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { until } from "../support/command.ts";
import { sha256 } from "../support/farms.ts";
import { simulatedJob } from "../support/simulated.ts";
import { newToken } from "./roles.ts";

const MB = 2 ** 20;

export const SMALL_LIMITS = {
  FRAMEFARM_MAX_BODY_MB: "1",
  FRAMEFARM_MAX_SCRIPT_KB: "4",
  FRAMEFARM_MAX_UPLOAD_GB: String(1 / 1024),
  FRAMEFARM_MAX_FRAMES: "20",
  FRAMEFARM_MAX_JOBS: "3",
  FRAMEFARM_MAX_STREAMS: "2",
  FRAMEFARM_MAX_WARNINGS: "3",
  FRAMEFARM_MAX_LOG_LINES: "10",
  FRAMEFARM_BODY_SECONDS: "2",
  FRAMEFARM_CHECK_SECONDS: "2",
};

/** A request whose body the test writes. `answer` is the parsed response. */
function begin(farm, method, path, headers = {}) {
  const authorization = `Bearer ${farm.env.FRAMEFARM_TOKEN}`;
  const body = request(farm.url + path, {
    method,
    headers: { authorization, "content-type": "application/json", ...headers },
  });
  body.on("error", () => {}).flushHeaders();
  return { body, answer: once(body, "response").then(([response]) => json(response)) };
}

const problem = (status, detail) => ({ status, detail: expect.stringContaining(detail) });
const stored = (farm, hash) => readdirSync(farm.storage, { recursive: true }).filter((name) => name.includes(hash));

export function testLimits(theFarm) {
  test("scripts and JSON that are too large are a 413", async () => {
    const farm = theFarm();
    expect(await farm.post({ script: `#${"é".repeat(2047)}\n` })).toMatchObject({ state: "planning" });
    expect(await farm.post({ script: `#${"é".repeat(2048)}` })).toMatchObject(problem(413, "4096 bytes"));
    expect(await farm.post({ script: "#".repeat(8 * MB) })).toMatchObject(problem(413, `${MB} bytes`));
    expect(await farm.post({ script: "0", tags: Array(300_000).fill(0) })).toMatchObject(problem(413, "JSON values"));
    expect(await farm.post({ script: "0", variables: { text: '",'.repeat(300_001) } })).toMatchObject({
      state: "planning",
    });
    const body = { name: "x".repeat(70_000), role: "viewer" };
    expect(await farm.json("POST", "/v1/tokens", { body })).toMatchObject(problem(413, "65536 bytes"));
  });

  test("a body over the limit is refused by its declared length or as it comes, and nothing is stored", async () => {
    const farm = theFarm();
    const content = Buffer.alloc(MB + 1, " ");
    for (const route of [
      ["PUT", `/v1/assets/${sha256(content)}`],
      ["POST", "/v1/jobs"],
    ]) {
      const declared = begin(farm, ...route, { "content-length": content.length });
      const streamed = begin(farm, ...route);
      streamed.body.write(content);
      for (const { body, answer } of [declared, streamed]) {
        expect(await answer).toMatchObject(problem(413, `${MB} bytes`));
        body.destroy();
      }
    }
    expect(stored(farm, sha256(content))).toEqual([]);
    for (const body of [content.subarray(1), Buffer.alloc(0)])
      expect(await farm.json("PUT", `/v1/assets/${sha256(body)}`, { body })).toEqual({
        sha256: sha256(body),
        bytes: body.length,
      });
  });

  test("stalled bodies and costly scripts time out, while a long upload that makes progress goes on", async () => {
    const farm = theFarm();
    const block = Buffer.alloc(4000, "s");
    const [steadyHash, slowHash] = [sha256(Buffer.concat(Array(25).fill(block))), sha256("slow")];
    const [steady, dripping, stalled, refused] = [
      begin(farm, "PUT", `/v1/assets/${steadyHash}`),
      begin(farm, "PUT", `/v1/assets/${slowHash}`),
      begin(farm, "POST", "/v1/jobs", { "content-length": 100 }),
      begin(farm, "PUT", `/v1/assets/${slowHash}`, { authorization: "Bearer wrong" }),
    ];
    // Each name in the wrong case is compared with every asset.
    const assets = Object.fromEntries(Array.from({ length: 10_000 }, (_, i) => [`é${i}`, slowHash]));
    const costly = farm.post({ script: "0", assets, includes: Array(10_000).fill("É1") });
    for (let i = 0; i < 25; i++) {
      steady.body.write(block);
      dripping.body.write("x");
      await sleep(100);
    }
    steady.body.end();
    expect(await steady.answer).toEqual({ sha256: steadyHash, bytes: 100_000 });
    for (const { answer } of [dripping, stalled]) expect(await answer).toMatchObject(problem(408, "for 2 s"));
    expect(stored(farm, slowHash)).toEqual([]);
    expect(await refused.answer).toMatchObject({ status: 401 });
    await until(() => refused.body.socket.destroyed);
    expect(await costly).toMatchObject(problem(422, "takes more than 2 s"));
    expect(await farm.post(simulatedJob(1))).toMatchObject({ state: "planning" });
  });

  test("the count of unfinished jobs is exact under concurrent submits, and holds for retries", async () => {
    const farm = theFarm();
    const { token: as } = await newToken(farm, "submitter");
    const submit = (i) => farm.post({ script: "0" }, { as, headers: { "idempotency-key": String(i) } });
    const answers = await Promise.all(Array.from({ length: 20 }, (_, i) => submit(i)));
    expect(answers.filter(({ status }) => status === 429)).toHaveLength(17);
    expect(await farm.json("GET", "/v1/jobs", { as })).toHaveLength(3);
    const first = answers.findIndex(({ id }) => id);
    const { id } = answers[first];
    expect(await submit(first)).toMatchObject({ id });
    expect(await farm.post({ script: "0" })).toMatchObject({ state: "planning" });

    await farm.call("POST", `/v1/jobs/${id}/cancel`);
    expect(await submit(20)).toMatchObject({ state: "planning" });
    expect(await farm.json("POST", `/v1/jobs/${id}/retry`)).toMatchObject(problem(429, "3 unfinished jobs"));
    expect(await farm.json("GET", `/v1/jobs/${id}`)).toMatchObject({ state: "cancelled" });
  });

  test("frames, warnings and the lines of a log are bounded", async () => {
    const farm = theFarm();
    await farm.worker({ probe: (task) => [..."aabcdef"].map((letter) => task.note(letter)) });
    const [long, { id }] = [await farm.post(simulatedJob(3)), await farm.post(simulatedJob(2))];
    expect(await farm.finished(long.id)).toMatchObject({
      state: "failed",
      error: expect.stringContaining("may have 20 frames, and this one has 30"),
      chunks: { total: 0 },
    });
    await farm.jobWhen(id, ({ state }) => state === "stitching");
    const log = () => farm.json("GET", `/v1/jobs/${id}/logs`);
    const warnings = (await log()).filter(({ level }) => level === "warn").map(({ message }) => message);
    expect(warnings.slice(0, 4)).toEqual(["a", "b", "c", "warnings after the first 3 are left out"]);
    for (let priority = 0; priority < 12; priority++)
      await farm.call("PATCH", `/v1/jobs/${id}`, { body: { priority } });
    const lines = await log();
    expect(lines).toHaveLength(10);
    expect(lines.map(({ message }) => message)).toContain("the priority is now 11");
  });

  test("event streams are counted while they are open, and end with their token", async () => {
    const farm = theFarm();
    const [{ id }, viewer] = [await farm.post(simulatedJob(1)), await newToken(farm, "viewer")];
    const follow = () => farm.call("GET", `/v1/jobs/${id}/events`, { as: viewer.token });
    const [first, second, third] = [await follow(), await follow(), await follow()];
    expect([first.status, second.status, third.status, third.headers.get("retry-after")]).toEqual([200, 200, 429, "1"]);
    await first.body.cancel();
    await until(async () => (await follow()).ok);
    await farm.call("DELETE", `/v1/tokens/${viewer.id}`);
    expect(await second.text()).toContain('"state":"planning"');
  });
}

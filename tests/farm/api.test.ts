import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { sha256, startEmbeddedFarm } from "../support/farms.ts";

let farm;
beforeAll(async () => {
  farm = await startEmbeddedFarm(1);
});
afterAll(() => farm?.stop());

const TINY = { script: "BlankClip(length=6, width=64, height=48)" };

async function upload(text, options) {
  const body = Buffer.from(text);
  expect((await farm.call("PUT", `/v1/assets/${sha256(body)}`, { body, ...options })).status).toBe(201);
  return sha256(body);
}

describe("bad input", () => {
  test.each([
    [
      "a syntax error",
      { script: "BlankClip()\nx = (1 +\n", name: "mine.avs" },
      422,
      /^mine\.avs:2:9: expected a value/,
    ],
    ["an impossible pair", { ...TINY, output: { container: "webm", codec: "h264" } }, 422, /webm.*cannot hold h264/],
    ["impossible sound", { ...TINY, output: { container: "mp4", audioCodec: "pcm" } }, 422, /mp4.*cannot hold pcm/],
    ["a crf without meaning", { ...TINY, output: { codec: "ffv1", crf: 3 } }, 422, /ffv1 takes no crf/],
    [
      "an asset that was never uploaded",
      { ...TINY, assets: { "a.mkv": "0".repeat(64) } },
      422,
      /missing assets: "a\.mkv"/,
    ],
    [
      "a file that is no asset",
      { script: '\nFFVideoSource("a.mkv").Invert()' },
      422,
      /:2:15: there is no file "a\.mkv"/,
    ],
    ["an unknown field", { ...TINY, chunkframes: 3 }, 400, /chunkframes/],
    ["an empty chunk", { ...TINY, chunkFrames: 0 }, 400, /chunkFrames/],
    ["a zero character", { script: "x\0" }, 400, /zero characters/],
    ["no JSON", Buffer.from("{"), 400, /JSON/],
  ])("%s is refused before anything is queued", async (_, body, status, detail) => {
    const before = await farm.json("GET", "/v1/jobs");
    const response = await farm.call("POST", "/v1/jobs", { body, headers: { "content-type": "application/json" } });
    expect(response.status).toBe(status);
    expect(response.headers.get("content-type")).toContain("application/problem+json");
    expect(await response.json()).toMatchObject({ status, detail: expect.stringMatching(detail) });
    expect(await farm.json("GET", "/v1/jobs")).toHaveLength(before.length);
  });

  test("an error in an imported file fails the job with file, line and message, and is not retried", async () => {
    const assets = { "lib/cut.avsi": await upload("function Cut(clip c) {\n  c.Crop(1, 0, 0, 0)\n}") };
    const { id } = await farm.post({ script: 'Import("lib/cut.avsi")\nBlankClip(pixel_type="YV12").Cut()', assets });
    const job = await farm.finished(id);
    expect(job).toMatchObject({ state: "failed", errorLocation: { file: "lib/cut.avsi", line: 2, column: 5 } });
    expect(job.error).toMatch(/^lib\/cut\.avsi:2:5: Crop: left must be even for YV12 \(got 1\)/);
    expect(job.error).toContain("in Cut, called at script.avs:2:30");
    const attempts = farm
      .log()
      .split("\n")
      .filter((line) => line.includes(id) && line.includes('"started"'));
    expect(attempts).toHaveLength(1);
  });

  test.each([
    ["1 + 1", {}, /returns no clip/],
    [
      'BlankClip().ScriptClip("current_frame == 1 ? 7 : last")',
      {},
      /^script\.avs:1:13: ScriptClip for frame 1: .*got int/,
    ],
    ["BlankClip(length=0)", {}, /no frames/],
    ['BlankClip(pixel_type="Y32")', {}, /ConvertBits/],
    ["BlankClip(channels=20)", { audioCodec: "flac" }, /flac refuses these settings/],
    ['Import("/etc/" + "hostname")', {}, /no file "\/etc\/hostname" among the job's assets/],
  ])("%s fails at the probe", async (script, output, error) => {
    const job = await farm.finished((await farm.post({ script, output })).id);
    expect(job).toMatchObject({ state: "failed", error: expect.stringMatching(error), chunks: { total: 0 } });
  });

  test("an upload that does not match its hash is not stored", async () => {
    const path = `/v1/assets/${sha256("wanted")}`;
    expect((await farm.call("PUT", path, { body: Buffer.from("other") })).status).toBe(422);
    expect((await farm.call("HEAD", path)).status).toBe(404);
  });

  test.each(["/v1/jobs/nonsense", `/v1/jobs/${crypto.randomUUID()}/chunks`, "/v1/nothing"])(
    "%s is not found",
    async (path) => {
      expect(await farm.json("GET", path)).toMatchObject({ status: 404 });
    },
  );
});

describe("jobs", () => {
  test("an upload is bytes, whatever its declared type", async () => {
    const hash = await upload("{ not json", { headers: { "content-type": "application/json" } });
    expect((await farm.call("HEAD", `/v1/assets/${hash}`)).headers.get("content-length")).toBe("10");
  });

  test("requests with one Idempotency-Key make one job", async () => {
    const headers = { "idempotency-key": "once" };
    const jobs = await Promise.all([1, 2, 3].map(() => farm.post(TINY, { headers })));
    expect(jobs.map(({ id }) => id)).toEqual(Array(3).fill(expect.stringMatching(jobs[0].id)));
    expect(await farm.post({ ...TINY, priority: 1 }, { headers })).toMatchObject({ status: 422 });
  });

  test("events follow a job to its end", async () => {
    const { id } = await farm.post({ ...TINY, chunkFrames: 1 });
    const response = await farm.call("GET", `/v1/jobs/${id}/events`);
    expect(response.headers.get("content-type")).toBe("text/event-stream");
    const events = [...(await response.text()).matchAll(/^data: (.*)$/gm)].map((found) => JSON.parse(found[1]));
    expect(events[0].state).not.toBe("done");
    expect(events.at(-1)).toMatchObject({ state: "done", chunks: { done: 6 } });
  });

  test("the output supports ranges, keeps the job's name as text, and goes with its job", async () => {
    const { id } = await farm.post({ ...TINY, name: 'fête "1"\r\nx: y' });
    const { result } = await farm.finished(id);
    const whole = await farm.output(id);
    expect(sha256(whole)).toBe(result.sha256);
    const range = (value) => farm.call("GET", `/v1/jobs/${id}/output`, { headers: { range: value } });
    const part = await range("bytes=4-11");
    expect([part.status, part.headers.get("content-range"), await part.text()]).toEqual([
      206,
      `bytes 4-11/${whole.length}`,
      "ftypisom",
    ]);
    expect(part.headers.get("content-disposition")).toContain('\\"1\\"__x: y.mp4');
    expect((await range(`bytes=${whole.length}-`)).status).toBe(416);

    expect((await farm.call("POST", `/v1/jobs/${id}/cancel`)).status).toBe(409);
    expect((await farm.call("DELETE", `/v1/jobs/${id}`)).status).toBe(204);
    expect((await farm.call("GET", `/v1/jobs/${id}`)).status).toBe(404);
    expect(existsSync(join(farm.data, "storage/jobs", id))).toBe(false);
  });

  test("the list pages from newest to oldest", async () => {
    const ids = (await farm.json("GET", "/v1/jobs")).map(({ id }) => id);
    expect((await farm.json("GET", `/v1/jobs?limit=2&before=${ids[0]}`)).map(({ id }) => id)).toEqual([ids[1], ids[2]]);
    expect(new Set((await farm.json("GET", "/v1/jobs?state=failed")).map(({ state }) => state))).toEqual(
      new Set(["failed"]),
    );
  });
});

test("the description of the API has the fields of a request", async () => {
  const { paths } = await farm.json("GET", "/openapi.json", { as: null });
  expect(paths["/v1/jobs"].post.requestBody.content["application/json"].schema.required).toEqual(["script"]);
});

test("the dashboard and its script are served", async () => {
  const page = await (await farm.call("GET", "/", { as: null })).text();
  const script = await farm.call("GET", /src="([^"]+)"/.exec(page)[1], { as: null });
  expect([script.status, script.headers.get("content-type")]).toEqual([200, expect.stringContaining("javascript")]);
});

import { JOB_STATES } from "@framefarm/contracts";
import { beforeAll, expect, test } from "vitest";
import { query } from "../support/sql.ts";
import { newToken } from "./roles.ts";

const JOBS = 10_000;
const CHUNKS = 100_000;
const ODD_NAMES = ["100% wool", "a_b", "axb", "c:\\d", "FÊTE (1).avs", "[x]*"];
const idOf = (n) => `${n.toString(16).padStart(8, "0")}-0000-4000-8000-000000000000`;

export function testLargeTables(theFarm) {
  let owner;
  const get = (path, as = owner.token) => theFarm().json("GET", path, { as });
  const names = async (search) => (await get(`/v1/jobs?${new URLSearchParams(search)}`)).map(({ name }) => name);

  // Job n is failed if n is a multiple of 10, else paused if one of 5, else done.
  beforeAll(async () => {
    owner = await newToken(theFarm(), "submitter");
    await query(
      theFarm(),
      `INSERT INTO "Job" ("id", "ownerId", "name", "state", "priority", "script", "scriptPath", "assets", "scriptOptions", "output", "requestHash", "finishedAt")
      SELECT (lpad(to_hex(n), 8, '0') || '-0000-4000-8000-000000000000')::uuid, $1, coalesce(($2::text[])[n], 'Shot ' || n),
        CASE WHEN n % 10 = 0 THEN 'failed' WHEN n % 5 = 0 THEN 'paused' ELSE 'done' END::"JobState", 0, repeat('#', 500), '/a.avs',
        '[]', '{}', '{"container": "mp4", "codec": "h264", "audioCodec": "aac"}', '', now()
      FROM generate_series(1, ${JOBS}) n`,
      [owner.id, ODD_NAMES],
    );
  });

  test("a search is plain text in any case, or the start of an id", async () => {
    const found = {
      "%": "100% wool",
      _: "a_b",
      "\\": "c:\\d",
      "fête (": "FÊTE (1).avs",
      ".": "FÊTE (1).avs",
      "]*": "[x]*",
    };
    for (const [q, name] of Object.entries(found)) expect(await names({ q }), q).toEqual([name]);
    for (const q of [" shot 9999 ", idOf(9999), idOf(9999).slice(0, 8).toUpperCase()])
      expect(await names({ q })).toEqual(["Shot 9999"]);
    expect(await names({ q: "00002" })).toEqual([]);
    expect(await names({ q: "", limit: 1 })).toEqual(["Shot 10000"]);
    for (const wrong of ["q=%00", "state=done,lost", "state="])
      expect((await get(`/v1/jobs?${wrong}`)).status).toBe(400);
  });

  test("search, states and paging combine, and counts show only what the caller may see", async () => {
    const search = { q: "shot 77", state: "failed,paused", limit: 3 };
    expect(await names(search)).toEqual(["Shot 7795", "Shot 7790", "Shot 7785"]);
    expect(await names({ ...search, before: idOf(7705) })).toEqual(["Shot 7700", "Shot 775", "Shot 770"]);
    expect(await names("state=failed&state=paused&limit=2")).toEqual(["Shot 10000", "Shot 9995"]);
    const none = Object.fromEntries(JOB_STATES.map((state) => [state, 0]));
    expect(await get("/v1/jobs/counts")).toEqual({ ...none, done: 8000, paused: 1000, failed: 1000 });
    expect(await get("/v1/jobs/counts?q=shot+999")).toEqual({ ...none, done: 9, paused: 1, failed: 1 });
    const { token } = await newToken(theFarm(), "submitter");
    expect([await get("/v1/jobs/counts", token), await get(`/v1/jobs?q=${idOf(7)}`, token)]).toEqual([none, []]);
  });

  test.each(["", "?q=nowhere", `?state=failed,paused&before=${idOf(300)}`, "/counts?q=shot"])(
    "/v1/jobs%s is quick among 10,000 jobs",
    async (path) => {
      // The best of several tries, as the machine may be busy.
      const time = async () => {
        const start = performance.now();
        expect((await get(`/v1/jobs${path}`)).status).toBeUndefined();
        return performance.now() - start;
      };
      await expect.poll(time, { timeout: 20_000 }).toBeLessThan(200);
    },
  );

  test("the timeline of 100,000 chunks on 300 workers is small, and adds up", async () => {
    const id = idOf(5);
    // Chunks have 10 frames. The first 9,000 took 2 s and 500 bytes each, and the next 1,000 were reused.
    await query(
      theFarm(),
      `SET session_replication_role = replica;
      UPDATE "Job" SET "chunksTotal" = ${CHUNKS} WHERE "id" = '${id}';
      INSERT INTO "Task" ("jobId", "kind", "index", "firstFrame", "endFrame", "state", "reused", "bytes", "startedAt", "finishedAt")
      SELECT '${id}', 'chunk', n, 10 * n, 10 * n + 10, CASE WHEN n < 10000 THEN 'done' ELSE 'waiting' END::"TaskState",
        n BETWEEN 9000 AND 9999, 500, now(), now() + interval '2 s' FROM generate_series(0, ${CHUNKS - 1}) n;
      INSERT INTO "Attempt" ("jobId", "kind", "index", "state", "queue", "agentId", "startedAt", "finishedAt")
      SELECT '${id}', 'chunk', n, 'done', '', 'w' || n % 300, now() + n / 300 * interval '2 s', now() + (n / 300 + 1) * interval '2 s'
      FROM generate_series(0, 8999) n`,
    );
    const timeline = await get(`/v1/jobs/${id}/timeline`);
    expect(timeline).toMatchObject({ chunks: CHUNKS, chunksPerBucket: 200, lanesLeftOut: 100 });
    const sum = (rows, field) => rows.reduce((total, row) => total + row[field], 0);
    const totals = {
      chunks: CHUNKS,
      waiting: 90_000,
      rendered: 9000,
      reused: 1000,
      bytes: 5e6,
      seconds: 18_000,
      renderedFrames: 90_000,
      storedFrames: 100_000,
    };
    for (const [field, total] of Object.entries(totals)) expect(sum(timeline.buckets, field), field).toBe(total);
    expect(timeline.buckets.at(-1)).toMatchObject({ firstChunk: 99_800, start: 998_000, end: 1_000_000 });
    expect(timeline.lanes.map(({ spans }) => [spans.length, sum(spans, "attempts")])).toEqual(
      Array(200).fill([10, 30]),
    );
    expect(JSON.stringify(timeline).length).toBeLessThan(500_000);
    expect((await get(`/v1/jobs/${id}/chunks?after=99997&limit=5`)).map(({ index }) => index)).toEqual([
      99_998, 99_999,
    ]);
  });
}

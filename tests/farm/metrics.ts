import { randomInt } from "node:crypto";
import { expect, test } from "vitest";
import { freePort } from "../../packages/cli/src/embedded/ports.ts";
import { until } from "../support/command.ts";
import { namesIn, scrape, shippedQueries } from "../support/prometheus.ts";

/** The first of so many free ports, below those that the kernel hands out. */
export const freePortRun = (length) =>
  until(() => {
    const first = randomInt(20_000, 30_000);
    return Promise.all(Array.from({ length }, (_, i) => freePort("127.0.0.1", first + i))).then(
      () => first,
      () => undefined,
    );
  });

/** For an idle `framefarm up` with one worker. */
export function testMetrics(theFarm) {
  const scrapeAll = async () => {
    const [api, stitcher, worker] = await Promise.all([0, 1, 2].map((i) => scrape(theFarm().metricsPort + i)));
    return { api, stitcher, worker };
  };

  test("the counters rise by what a job, its repetition and a failure imply", async () => {
    const farm = theFarm();
    const before = await scrapeAll();
    const script = 'BlankClip(12, 32, 32, "YV12").ShowFrameNumber()';
    const request = { script, name: "private words", chunkFrames: 4, output: { container: "mkv", codec: "ffv1" } };
    const ids = [];
    for (const body of [request, request, { script: 'Assert(BlankClip().Width < 0, "no")' }])
      ids.push((await farm.finished((await farm.post(body)).id)).id);
    await farm.call("GET", "/private-words");
    await (await farm.call("POST", "/v1/previews", { body: { script } })).arrayBuffer();
    const after = await scrapeAll();

    for (const [service, name, labels, rise] of [
      ["api", "jobs", { state: "done" }, 2],
      ["api", "jobs_finished_total", { state: "done" }, 2],
      ["api", "jobs_finished_total", { state: "failed" }, 1],
      ["api", "attempts_total", { kind: "probe", outcome: "done" }, 2],
      ["api", "attempts_total", { kind: "probe", outcome: "failed" }, 1],
      ["api", "attempts_total", { kind: "chunk" }, 3],
      ["api", "attempts_total", { kind: "sound" }, 1],
      ["api", "attempts_total", { kind: "stitch" }, 2],
      ["api", "chunks_total", { source: "rendered" }, 3],
      ["api", "chunks_total", { source: "reused" }, 3],
      ["api", "frames_total", { source: "rendered" }, 12],
      ["api", "frames_total", { source: "reused" }, 12],
      ["api", "http_requests_total", { method: "POST", route: "/v1/jobs", status: "201" }, 3],
      ["api", "preview_duration_seconds_count", { kind: "preview" }, 1],
      ["worker", "agent_tasks_total", { outcome: "done" }, 6],
      ["worker", "agent_tasks_total", { outcome: "failed" }, 1],
      ["worker", "agent_task_duration_seconds_count", { kind: "chunk" }, 3],
      ["worker", "agent_frames_total", {}, 12],
      ["stitcher", "agent_tasks_total", { kind: "stitch", outcome: "done" }, 2],
      [
        "stitcher",
        "agent_transfer_bytes_total",
        { direction: "written" },
        (await farm.output(ids[0])).length + (await farm.output(ids[1])).length,
      ],
    ])
      expect
        .soft(after[service].sum(name, labels) - before[service].sum(name, labels), name + JSON.stringify(labels))
        .toBe(rise);
    expect(before.api.sum("store_bytes", { kind: "parts" })).toBeGreaterThan(0);
    expect(after.api.sum("agents", { standing: "available" })).toBe(2);
    expect(after.api.sum("tasks_outstanding")).toBe(0);
    expect(after.worker.sum("agent_busy_slots")).toBe(0);
    expect(after.api.sum("http_requests_total", { route: "none", status: "404" })).toBe(1);
    for (const { text } of Object.values(after)) expect(text).not.toMatch(new RegExp(["private", ...ids].join("|")));
  });

  test("a job that no worker can take is outstanding and starving, until it is cancelled", async () => {
    const farm = theFarm();
    const { id } = await farm.post({ script: "Version()", tags: ["absent"] });
    await farm.jobWhen(id, ({ waitingFor }) => waitingFor);
    const { sum } = await scrape(farm.metricsPort);
    const lane = "probe";
    expect([sum("tasks_outstanding", { lane, state: "waiting" }), sum("starving_jobs", { lane })]).toEqual([1, 1]);
    expect(sum("oldest_wait_seconds", { lane })).toBeGreaterThan(sum("longest_starvation_seconds", { lane }));
    await farm.call("POST", `/v1/jobs/${id}/cancel`);
    expect((await scrape(farm.metricsPort)).sum("starving_jobs")).toBe(0);
  });

  test("each service is ready on a port of its own, and the API's port has the metrics too", async () => {
    const farm = theFarm();
    for (const i of [0, 1, 2])
      expect((await fetch(`http://127.0.0.1:${farm.metricsPort + i}/readyz`)).status).toBe(200);
    expect(await (await farm.call("GET", "/metrics")).text()).toContain("\nframefarm_database_up 1\n");
  });

  test("the rules and the dashboard use only metrics and labels that a service exposes", async () => {
    const samples = Object.values(await scrapeAll()).flatMap(({ samples }) => samples);
    for (const query of shippedQueries()) {
      const { metrics, labels, equalities } = namesIn(query);
      const exposed = samples.filter(({ name }) => metrics.includes(name));
      expect(new Set(exposed.map(({ name }) => name)), query).toEqual(new Set(metrics));
      // Prometheus adds `instance`.
      const known = ["instance", ...exposed.flatMap((sample) => Object.keys(sample.labels))];
      for (const label of labels) expect(known, query).toContain(label);
      for (const equality of equalities)
        expect(
          exposed.map((sample) => sample.labels),
          query,
        ).toContainEqual(expect.objectContaining(equality));
    }
  });
}

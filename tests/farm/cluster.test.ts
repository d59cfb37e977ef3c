import { readFileSync } from "node:fs";
import { openStorage } from "@framefarm/storage";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { takeStorageAway } from "../faults/faults.ts";
import { checkJob, NAPPING, postNappingJob } from "../faults/napping-job.ts";
import { startProxy } from "../faults/proxy.ts";
import { descendants, framefarm, startFramefarm } from "../support/command.ts";
import { startSeparateServices } from "../support/farms.ts";
import { decodedFrames } from "../support/ffmpeg.ts";
import { folderWith } from "../support/folders.ts";
import { filterCode, pluginFiles, pluginsFolder } from "../support/plugins.ts";
import { startServers } from "../support/servers.ts";
import { testRendering } from "./rendering.ts";
import { testStorage } from "./storage-contract.ts";
import { testUploads } from "./uploads.ts";

let servers;
let farm;
let storage;
let storageLink;

beforeAll(async () => {
  servers = await startServers();
  storage = await openStorage(servers.env.STORAGE_URL, servers.env);
  const { port, hostname } = new URL(servers.env.AWS_ENDPOINT_URL);
  storageLink = await startProxy(Number(port), hostname);
  farm = await startSeparateServices({ ...servers.env, ...NAPPING, AWS_ENDPOINT_URL: `http://${storageLink.address}` });
});

afterAll(async () => {
  storage?.close();
  await farm?.stop();
  storageLink?.close();
  await servers?.stop();
});

describe("S3 storage", () => {
  testStorage(() => storage);

  test("migrate makes a missing bucket, and accepts one that exists", async () => {
    const env = { ...servers.env, STORAGE_URL: "s3://made-by-migrate/farm" };
    const made = await openStorage(env.STORAGE_URL, env);
    await expect(made.check()).rejects.toThrow("it does not exist");
    const { status, stderr } = await framefarm(["migrate", "--create-bucket"], { env });
    expect(status, stderr).toBe(0);
    await made.check();
    await made.createBucket();
    made.close();
  });

  test("a wrong secret is refused at the start", async () => {
    const other = await openStorage(servers.env.STORAGE_URL, { ...servers.env, AWS_SECRET_ACCESS_KEY: "wrong" });
    await expect(other.check()).rejects.toThrow("check the endpoint and the keys");
  });
});

describe("separate services on Redis, PostgreSQL and S3", () => {
  testRendering(() => farm);
  testUploads(() => farm);

  test("a worker with a wrong token says so and ends", async () => {
    const { status, stderr } = await framefarm(["worker"], {
      env: { ...farm.agentEnv, FRAMEFARM_WORKER_TOKEN: "wrong" },
    });
    expect(stderr).toContain("refuses this token");
    expect(status).toBe(2);
  });

  test("a script that calls a plugin's filter is rendered only by the worker that has the plugin", async () => {
    const code = filterCode("Negative", 'return call.environment.invoke("Invert", [clip], call.scope.enter(), call)');
    const FRAMEFARM_PLUGINS = pluginsFolder(["a"], pluginFiles("a", code));
    const worker = startFramefarm(["worker"], { env: { ...farm.agentEnv, FRAMEFARM_PLUGINS } });
    try {
      await worker.saying('"ready"');
      const able = (await farm.json("GET", "/v1/workers")).find(({ plugins }) => plugins.includes("a@1.2.3"));
      const script = 'BlankClip(6, 16, 16, "Y8", colors=[10]).KillAudio().ShowFrameNumber(x=0, y=99).Negative()';
      const folder = folderWith({ "a.avs": script });
      const done = await farm.submit(folder, "a.avs -o a.mkv --codec ffv1 --chunk-frames 1 --json", {
        FRAMEFARM_PLUGINS,
      });
      expect(done.status, done.stderr).toBe(0);
      expect(new Set(decodedFrames(folder, "a.mkv"))).toEqual(new Set([245]));
      // Over REST, the request need not name the plugin.
      const unnamed = await farm.finished((await farm.post({ script: `${script}.Invert()`, chunkFrames: 1 })).id);
      expect(unnamed.state).toBe("done");
      for (const { id } of [JSON.parse(done.stdout), unnamed]) {
        const attempts = (await farm.json("GET", `/v1/jobs/${id}/attempts`)).filter(({ kind }) => kind === "chunk");
        expect(new Set(attempts.map(({ worker }) => worker))).toEqual(new Set([able.id]));
      }
    } finally {
      await worker.stop();
    }
  });

  test("render processes hold none of the worker's settings", () => {
    const children = descendants(farm.agents[0].child.pid);
    expect(children.length).toBeGreaterThan(0);
    for (const { pid } of children)
      expect(readFileSync(`/proc/${pid}/environ`, "utf8")).not.toMatch(/AWS_|FRAMEFARM_(?!IO|LINKS)|REDIS/);
  });

  test("a job outlasts an outage of S3 without a failed attempt", async () => {
    let job;
    await takeStorageAway({ ...farm, storageLink }, async () => {
      job = await postNappingJob(farm, 2);
      return job;
    });
    await checkJob(farm, job);
    expect((await farm.json("GET", `/v1/jobs/${job.id}/attempts`)).filter(({ error }) => error)).toEqual([]);
  });
});

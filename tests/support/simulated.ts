import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { Readable } from "node:stream";
import { publish, startAgent } from "@framefarm/agent";
import { upload } from "@framefarm/storage";
import { freePort } from "../../packages/cli/src/embedded/ports.ts";
import { startPostgres } from "../../packages/cli/src/embedded/postgres.ts";
import { startFramefarm, until } from "./command.ts";
import { withEmptyDatabase } from "./database-template.ts";
import { clientOf, sha256 } from "./farms.ts";
import { folderWith } from "./folders.ts";

/** A job of ten frames a chunk. Chunks with equal names have equal keys; a number makes so many new ones. */
export function simulatedJob(chunks, { costs = [], plugins = [], ...request } = {}) {
  const names = Array.isArray(chunks) ? chunks : Array.from({ length: chunks }, () => randomUUID());
  return { script: `# ${JSON.stringify({ names, costs, plugins })}\n0`, ...request };
}

function planOf({ assignment }) {
  const { names, costs, plugins } = JSON.parse(/^# (.*)/.exec(assignment.script.text)[1]);
  const chunks = names.map((name, i) => ({
    firstFrame: 10 * i,
    endFrame: 10 * i + 10,
    key: sha256(name),
    cost: costs[i] ?? 10,
  }));
  const video = { width: 8, height: 8, frames: 10 * names.length, fpsNum: 25, fpsDen: 1, pixelType: "Y8" };
  return { $case: "plan", value: { video, chunks, plugins } };
}

/** The real API, database and queues, with agents in this process whose tasks do only what a test tells them. */
export async function startSimulatedFarm(settings = {}, prepare = () => {}) {
  const data = folderWith();
  const postgres = await startPostgres(await withEmptyDatabase(join(data, "postgres")));
  const [token, port, control] = [randomUUID(), await freePort("127.0.0.1"), await freePort("127.0.0.1")];
  const env = {
    DATABASE_URL: postgres.url,
    STORAGE_URL: join(data, "storage"),
    FRAMEFARM_WORK_DIR: join(data, "work"),
    FRAMEFARM_TOKEN: token,
    FRAMEFARM_PORT: port,
    FRAMEFARM_CONTROL_PORT: control,
    FRAMEFARM_CONTROL: `127.0.0.1:${control}`,
    ...settings,
  };
  await prepare(env);
  let api = startFramefarm(["api"], { env });
  await api.saying("listening");
  const client = clientOf(`http://127.0.0.1:${port}`, token);
  const agents = [];

  async function start(role, { env: more, traits, probe, work = () => {} } = {}) {
    const agent = { taken: [] };
    const known = (await client.json("GET", `/v1/workers?role=${role}`)).map(({ id }) => id);
    const service = await startAgent(role, { ...env, LOG_LEVEL: "error", ...more }, ({ storage }) => {
      const run = async (task) => {
        agent.taken.push(task);
        const stopped = new Promise((_, reject) =>
          task.signal.addEventListener("abort", () => reject(new Error("stopped"))),
        );
        await Promise.race([work(task), stopped]);
        return publish(task, 0, (key) => upload(storage, key, Readable.from([Buffer.alloc(1000, key)])));
      };
      const plan = async (task) => {
        await probe?.(task);
        return planOf(task);
      };
      return {
        traits: { threads: 1, vectorTarget: "none", build: "one", plugins: [], memoryMb: 1000, ...traits },
        lanes: new Map(Object.entries(role === "worker" ? { probe: plan, render: run } : { stitch: run })),
        close: async () => {},
      };
    });
    const { id } = (await client.json("GET", `/v1/workers?role=${role}`)).find(({ id }) => !known.includes(id));
    let stopping;
    const stop = (hurry = AbortSignal.abort()) => {
      stopping ??= service.stop(hurry);
      return stopping;
    };
    agents.push(Object.assign(agent, { id, stop }));
    return agent;
  }

  return {
    ...client,
    env,
    storage: env.STORAGE_URL,
    log: () => api.stderr,
    async restartApi(signal, meanwhile) {
      await api.stop(signal);
      await meanwhile();
      api = startFramefarm(["api"], { env });
      await api.saying("listening");
    },
    worker: (options) => start("worker", options),
    stitcher: (options) => start("stitcher", options),
    /** A worker whose chunks each wait for `step`, which gives the task that it lets finish. */
    async steppedWorker(options) {
      const held = [];
      const worker = await start("worker", {
        ...options,
        work: (task) => new Promise((go) => held.push({ task, go })),
      });
      const holding = async () => (await until(() => held.find(({ task }) => !task.signal.aborted))).task;
      const step = async () => {
        const task = await holding();
        held.splice(0).at(-1).go();
        return task;
      };
      return Object.assign(worker, { holding, step });
    },
    /** Leaves it without agents and unfinished jobs. */
    async clear() {
      for (const { id, finishedAt } of await client.json("GET", "/v1/jobs"))
        if (!finishedAt) await client.call("POST", `/v1/jobs/${id}/cancel`);
      await Promise.all(agents.splice(0).map((agent) => agent.stop()));
    },
    async stop() {
      await this.clear();
      await api.stop();
      await postgres.stop();
    },
  };
}

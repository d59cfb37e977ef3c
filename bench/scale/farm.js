// The processes of one run, all on loopback, and what they use of the machine.

import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import pg from "pg";
import { spawnTied, stopChild } from "../../packages/cli/dist/embedded/child.js";
import { freePort } from "../../packages/cli/dist/embedded/ports.js";
import { startPostgres } from "../../packages/cli/dist/embedded/postgres.js";

const HOST = "127.0.0.1";
const COMMAND = fileURLToPath(new URL("../../packages/cli/bin/framefarm.js", import.meta.url));
const SIMULATION = fileURLToPath(new URL("simulation.js", import.meta.url));
const TICKS_PER_SECOND = 100;
/** With the queues in PostgreSQL, each of a worker's two lanes has a pool of two and a listener. */
const CONNECTIONS_PER_WORKER = 6;
const CONNECTIONS_PER_REPLICA = 50;

/** @typedef {Awaited<ReturnType<typeof startFarm>>} Farm */

/** Empty if the process has just ended. @param {number | string | undefined} pid @param {string} file */
function readProc(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "utf8");
  } catch {
    return "";
  }
}

/** With its children, living and ended. @param {number | string | undefined} pid @returns {number} */
function cpuSecondsOf(pid) {
  const times = readProc(pid, "stat").split(") ").at(-1)?.split(" ").slice(11, 15) ?? [];
  const children = readProc(pid, `task/${pid}/children`).split(" ").filter(Boolean);
  return sum(times.map(Number)) / TICKS_PER_SECOND + sum(children.map(cpuSecondsOf));
}

/** @param {number[]} values */
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** @param {import("../scale.js").Options} options @param {AbortSignal} signal */
export async function startFarm(options, signal) {
  const folder = mkdtempSync(join(tmpdir(), "framefarm-scale-"));
  /** @type {(() => unknown)[]} */
  const stops = [() => rmSync(folder, { recursive: true, force: true })];
  const stop = async () => {
    for (const one of stops.splice(0).reverse()) await one();
  };

  /** `answer` waits for its next message. @param {string[]} command @param {Record<string, string>} env */
  function start(command, env) {
    const logPath = join(folder, `${stops.length}.log`);
    const log = openSync(logPath, "w");
    const child = spawnTied(command, "KILL", {
      cwd: folder,
      env: { PATH: process.env.PATH, ...env },
      stdio: ["ignore", log, log, "ipc"],
    });
    closeSync(log);
    stops.push(() => stopChild(child, "SIGKILL", 1));
    const ended = once(child, "exit").then(() => readFileSync(logPath, "utf8").slice(-2000));
    const answer = async (patience = signal) => {
      const said = await Promise.race([once(child, "message", { signal: patience }), ended]);
      if (typeof said === "string") throw new Error(`${command.join(" ")} ended:\n${said}`);
      return said[0];
    };
    return { child, answer };
  }

  try {
    const queueConnections = options.queue === "postgres" ? CONNECTIONS_PER_WORKER * (options.workers + 1) : 0;
    const postgres = await startPostgres(join(folder, "postgres"), [
      `max_connections=${CONNECTIONS_PER_REPLICA * options.replicas + queueConnections}`,
      ...(options.statements > 0
        ? ["shared_preload_libraries=pg_stat_statements", "pg_stat_statements.track_planning=on"]
        : []),
    ]);
    stops.push(postgres.stop);
    const postmaster = readFileSync(join(folder, "postgres/data/postmaster.pid"), "utf8").split("\n")[0];
    const db = new pg.Client(postgres.url);
    await db.connect();
    stops.push(() => db.end());

    const redisPort = String(await freePort(HOST));
    const redisCommand = ["redis-server", "--bind", HOST, "--port", redisPort, "--save", "", "--maxclients", "30000"];
    const redis = options.queue === "redis" ? start(redisCommand, {}) : undefined;
    const token = randomUUID();
    const env = {
      DATABASE_URL: postgres.url,
      REDIS_URL: redis ? `redis://${HOST}:${redisPort}` : "",
      STORAGE_URL: join(folder, "storage"),
      FRAMEFARM_TOKEN: token,
      FRAMEFARM_MAX_JOBS: String(options.jobs),
      FRAMEFARM_MAX_FRAMES: String(2 ** 31 - 1),
    };

    const replicas = [];
    while (replicas.length < options.replicas) {
      const [port, control] = [String(await freePort(HOST)), String(await freePort(HOST))];
      const ports = { FRAMEFARM_PORT: port, FRAMEFARM_CONTROL_PORT: control };
      const { child, answer } = start([process.execPath, COMMAND, "api"], { ...env, ...ports });
      await answer();
      replicas.push({ pid: child.pid, url: `http://${HOST}:${port}`, control: `${HOST}:${control}` });
    }
    const apiPids = replicas.map(({ pid }) => pid);
    const simulation = start([process.execPath, SIMULATION, String(options.workers), String(options["chunk-ms"])], {
      ...env,
      FRAMEFARM_CONTROL: replicas.map(({ control }) => control).join(),
      FRAMEFARM_WORK_DIR: join(folder, "work"),
      LOG_LEVEL: "warn",
    });
    await simulation.answer();

    return {
      urls: replicas.map(({ url }) => url),
      token,
      db,
      stop,
      /** Lets the workers finish chunks; until then they only plan. */
      release: () => void simulation.child.send("release"),
      /** @returns {Promise<{ distinct: number, all: number }>} The chunks that workers have rendered. */
      tally() {
        simulation.child.send("tally");
        return simulation.answer(AbortSignal.timeout(10_000));
      },
      /** Of the API, PostgreSQL, Redis and the simulation. */
      cpuSeconds: () =>
        [apiPids, [postmaster], [redis?.child.pid], [simulation.child.pid]].map((pids) => sum(pids.map(cpuSecondsOf))),
      /** The highest of any replica. */
      peakMegabytes: () =>
        Math.max(...apiPids.map((pid) => (Number(/^VmHWM:\s*(\d+)/m.exec(readProc(pid, "status"))?.[1]) * 1024) / 1e6)),
    };
  } catch (error) {
    await stop();
    throw error;
  }
}

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { freePort } from "../../packages/cli/src/embedded/ports.ts";
import { startPostgres } from "../../packages/cli/src/embedded/postgres.ts";
import { NAPPING } from "../faults/napping-job.ts";
import { launch, ROOT, until } from "../support/command.ts";
import { withEmptyDatabase } from "../support/database-template.ts";
import { clientOf } from "../support/farms.ts";
import { folderWith } from "../support/folders.ts";
import { environmentOf, makeSecrets, named, portOf, render } from "./manifests.ts";

const LOOPBACK = "127.0.0.1";
const FRAMEFARM = join(ROOT, "node_modules/.bin/framefarm");

/** Runs a command with a folder in the place of /sys/fs/cgroup, in a mount namespace of its own. */
const seeing = (folder) => ["unshare", "-rm", "sh", "-c", 'mount --bind "$0" /sys/fs/cgroup && exec "$@"', folder];
export const CAN_SHOW_LIMITS = spawnSync("env", [...seeing(folderWith()), "true"]).status === 0;

/** The files by which either version of cgroups tells a container its limits, given in whole CPUs and Gi. */
function cgroupFiles({ cpu, memory }) {
  const [quota, bytes] = [Number(cpu) * 100_000, Number.parseInt(memory, 10) * 2 ** 30];
  const cpuFolder = /^\d+:((?:\w+,)*cpu(?:,\w+)*):/m.exec(readFileSync("/proc/self/cgroup", "utf8"))?.[1] ?? "cpu";
  return folderWith({
    "cpu.max": `${quota} 100000\n`,
    "memory.max": `${bytes}\n`,
    [`${cpuFolder}/cpu.cfs_quota_us`]: `${quota}\n`,
    [`${cpuFolder}/cpu.cfs_period_us`]: "100000\n",
    "memory/memory.limit_in_bytes": `${bytes}\n`,
  });
}

/**
 * The trial overlay's containers as processes, with its arguments and variables. Only addresses and folders are
 * replaced, and a folder stands in for S3. Agents are started by `startPod`.
 */
export async function startLocalCluster() {
  const [objects, { secrets }] = [render("trial"), makeSecrets()];
  const [http, grpc, redisPort] = [await freePort(LOOPBACK), await freePort(LOOPBACK), await freePort(LOOPBACK)];
  const postgres = await startPostgres(await withEmptyDatabase(join(folderWith(), "postgres")));
  const started = [];
  const run = (command, options) => {
    started.push(launch("setpriv", ["--pdeathsig", "KILL", ...command], options));
    return started.at(-1);
  };
  const stop = async () => {
    for (const one of started.reverse()) await one.stop("SIGKILL");
    await postgres.stop();
  };
  const storage = folderWith();

  async function startContainer(container, { limited = false } = {}) {
    const ports = { 7878: http, 7879: grpc, 7880: await freePort(LOOPBACK) };
    const local = {
      DATABASE_URL: postgres.url,
      REDIS_URL: secrets.REDIS_URL.replace("redis:6379", `${LOOPBACK}:${redisPort}`),
      STORAGE_URL: storage,
      FRAMEFARM_HOST: LOOPBACK,
      FRAMEFARM_METRICS_PORT: ports[7880],
      FRAMEFARM_CONTROL: `${LOOPBACK}:${grpc}`,
      FRAMEFARM_WORK_DIR: folderWith(),
    };
    const given = Object.entries(environmentOf(objects, container, secrets));
    const env = Object.fromEntries(given.map(([name, value]) => [name, local[name] ?? value]));
    const before = limited ? seeing(cgroupFiles(container.resources.limits)) : [];
    const running = run([...before, FRAMEFARM, ...container.args], {
      env: { ...env, ...NAPPING, FRAMEFARM_PORT: http, FRAMEFARM_CONTROL_PORT: grpc },
    });
    /** The status that one of its probes gets, if any. */
    const probe = (kind) => {
      const { path, port } = container[`${kind}Probe`].httpGet;
      const answer = fetch(`http://${LOOPBACK}:${ports[portOf(container, port)]}${path}`);
      return answer.then(
        ({ status }) => status,
        () => undefined,
      );
    };
    return Object.assign(running, { probe });
  }

  async function startPod(name, options) {
    const { initContainers = [], containers } = named(objects, "Deployment", name).spec.template.spec;
    for (const container of initContainers) {
      const { status, stderr } = await (await startContainer(container)).ended;
      if (status !== 0) throw new Error(stderr);
    }
    const pod = await startContainer(containers[0], options);
    await until(async () => {
      if (pod.child.exitCode !== null) throw new Error(pod.stderr);
      return (await pod.probe("readiness")) === 200;
    });
    return pod;
  }

  try {
    const [{ args }] = named(objects, "StatefulSet", "redis").spec.template.spec.containers;
    const redis = args.map((word) => word.replace("$(REDISCLI_AUTH)", secrets.REDIS_PASSWORD));
    run([...redis, "--bind", LOOPBACK, "--port", String(redisPort)], { cwd: folderWith() });
    const api = await startPod("api");
    return { ...clientOf(`http://${LOOPBACK}:${http}`, secrets.ADMIN_TOKEN), objects, secrets, api, startPod, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

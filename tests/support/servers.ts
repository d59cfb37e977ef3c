import { execFileSync, spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CreateBucketCommand, S3Client } from "@aws-sdk/client-s3";
import { freePort } from "../../packages/cli/src/embedded/ports.ts";
import { startPostgres } from "../../packages/cli/src/embedded/postgres.ts";
import { launch, until } from "./command.ts";
import { withEmptyDatabase } from "./database-template.ts";
import { folderWith } from "./folders.ts";

const KEYS = { accessKeyId: "framefarm-test", secretAccessKey: randomUUID() };
const BUCKET = "framefarm";

/** Redis, PostgreSQL and an S3 server: in containers if a Docker engine answers, else as local processes. */
export async function startServers() {
  const stops = [];
  const stop = async () => {
    for (const one of stops.splice(0).reverse()) await one();
  };
  try {
    const docker = spawnSync("docker", ["info"], { stdio: "ignore", timeout: 20_000 }).status === 0;
    const { redis, postgres, s3 } = await (docker ? inContainers(stops) : asProcesses(stops));
    const client = new S3Client({
      endpoint: s3,
      region: "us-east-1",
      forcePathStyle: true,
      credentials: KEYS,
      maxAttempts: 1,
    });
    await until(() => client.send(new CreateBucketCommand({ Bucket: BUCKET })).catch(() => false));
    client.destroy();
    const env = {
      REDIS_URL: redis,
      DATABASE_URL: postgres,
      STORAGE_URL: `s3://${BUCKET}/farm`,
      AWS_ENDPOINT_URL: s3,
      AWS_ACCESS_KEY_ID: KEYS.accessKeyId,
      AWS_SECRET_ACCESS_KEY: KEYS.secretAccessKey,
    };
    return { env, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function inContainers(stops) {
  const { GenericContainer, Wait } = await import("testcontainers");
  const start = async (container, port) => {
    const started = await container.withExposedPorts(port).start();
    stops.push(() => started.stop());
    return `${started.getHost()}:${started.getMappedPort(port)}`;
  };
  const password = randomUUID();
  const credentials = [{ accessKey: KEYS.accessKeyId, secretKey: KEYS.secretAccessKey }];
  const identities = [{ name: "test", credentials, actions: ["Admin", "Read", "Write", "List"] }];
  const postgres = new GenericContainer("postgres:17-alpine")
    .withEnvironment({ POSTGRES_PASSWORD: password })
    .withWaitStrategy(Wait.forLogMessage(/ready to accept connections/, 2));
  const seaweed = new GenericContainer("chrislusf/seaweedfs:3.80")
    .withCopyContentToContainer([{ content: JSON.stringify({ identities }), target: "/etc/s3.json" }])
    .withCommand(["server", "-s3", "-s3.config=/etc/s3.json"]);
  return {
    redis: `redis://${await start(new GenericContainer("redis:7-alpine"), 6379)}`,
    postgres: `postgres://postgres:${password}@${await start(postgres, 5432)}/postgres`,
    s3: `http://${await start(seaweed, 8333)}`,
  };
}

async function asProcesses(stops) {
  const folder = folderWith();
  const serve = (...command) => {
    const server = launch("setpriv", ["--pdeathsig", "KILL", ...command], { cwd: folder });
    stops.push(() => server.stop("SIGKILL"));
  };
  const redisPort = await freePort("127.0.0.1");
  serve(
    "redis-server",
    "--bind",
    "127.0.0.1",
    "--port",
    String(redisPort),
    "--save",
    "",
    "--maxmemory-policy",
    "noeviction",
  );
  const postgres = await startPostgres(await withEmptyDatabase(join(folder, "postgres")));
  stops.push(postgres.stop);
  return { redis: `redis://127.0.0.1:${redisPort}`, postgres: postgres.url, s3: await startCeph(folder, serve) };
}

/** The smallest Ceph that serves S3: one monitor, one store in memory, and the gateway. */
async function startCeph(folder, serve) {
  const [monitorPort, gatewayPort] = [await freePort("127.0.0.1"), await freePort("127.0.0.1")];
  const settings = {
    fsid: randomUUID(),
    mon_host: `[v2:127.0.0.1:${monitorPort}]`,
    public_addr: "127.0.0.1",
    cluster_addr: "127.0.0.1",
    auth_cluster_required: "none",
    auth_service_required: "none",
    auth_client_required: "none",
    ms_mon_client_mode: "crc",
    run_dir: folder,
    admin_socket: "",
    log_file: `${folder}/$name.log`,
    mon_cluster_log_file: `${folder}/cluster.log`,
    crash_dir: folder,
    mon_data: `${folder}/mon`,
    osd_data: `${folder}/osd`,
    rgw_data: folder,
    mon_data_avail_crit: 0,
    osd_objectstore: "memstore",
    memstore_device_bytes: 4 * 2 ** 30,
    osd_pool_default_size: 1,
    osd_pool_default_pg_num: 1,
    osd_pool_default_pg_autoscale_mode: "off",
    osd_crush_chooseleaf_type: 0,
    paxos_propose_interval: 0.05,
    rgw_thread_pool_size: 16,
    rgw_frontends: `beast endpoint=127.0.0.1:${gatewayPort}`,
  };
  const config = ["-c", join(folder, "ceph.conf")];
  writeFileSync(
    config[1],
    `[global]\n${Object.entries(settings)
      .map(([key, value]) => `${key} = ${value}\n`)
      .join("")}`,
  );
  const run = (program, ...args) =>
    execFileSync(program, [...config, ...args], { cwd: folder, stdio: "pipe", timeout: 120_000 });
  const monitor = ["-i", "a", "--public-addr", `v2:127.0.0.1:${monitorPort}`];
  run("ceph-mon", "--mkfs", ...monitor);
  serve("ceph-mon", ...config, "-f", ...monitor);
  const uuid = randomUUID();
  run("ceph", "osd", "new", uuid);
  mkdirSync(settings.osd_data);
  run("ceph-osd", "-i", "0", "--mkfs", "--osd-uuid", uuid);
  serve("ceph-osd", ...config, "-f", "-i", "0");
  run(
    "radosgw-admin",
    "user",
    "create",
    "--uid=test",
    "--display-name=test",
    `--access-key=${KEYS.accessKeyId}`,
    `--secret=${KEYS.secretAccessKey}`,
  );
  serve("radosgw", ...config, "-f");
  return `http://127.0.0.1:${gatewayPort}`;
}

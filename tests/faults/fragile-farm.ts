import { randomUUID } from "node:crypto";
import { renameSync } from "node:fs";
import { join } from "node:path";
import { freePort } from "../../packages/cli/src/embedded/ports.ts";
import { startPostgres } from "../../packages/cli/src/embedded/postgres.ts";
import { descendants, launch, ROOT, until } from "../support/command.ts";
import { withEmptyDatabase } from "../support/database-template.ts";
import { clientOf } from "../support/farms.ts";
import { folderWith } from "../support/folders.ts";
import { NAPPING } from "./napping-job.ts";
import { startProxy } from "./proxy.ts";

const FRAMEFARM = join(ROOT, "node_modules/.bin/framefarm");
const START_SECONDS = 150;

/** One process of the farm, through all its lives. */
class Member {
  lives = [];
  /** Every process that it is known to have had when it was stopped. */
  departed = [];

  constructor(command, readyText, options) {
    Object.assign(this, { command, readyText, options });
  }

  get life() {
    return this.lives.at(-1);
  }

  get pid() {
    return this.life.child.pid;
  }

  /** The log of this life. */
  get entries() {
    const lines = this.life.stderr.split("\n").slice(0, -1);
    return lines.filter((line) => line.startsWith("{")).map((line) => JSON.parse(line));
  }

  async start() {
    this.lives.push(launch("setpriv", ["--pdeathsig", "KILL", ...this.command], this.options));
    const { life } = this;
    await until(() => life.stderr.includes(this.readyText) || life.status !== undefined, START_SECONDS).catch(() => {});
    if (!life.stderr.includes(this.readyText))
      throw new Error(`${this.command.join(" ")} did not start:\n${life.stderr}`);
  }

  stop(signal) {
    if (this.life.status === undefined) this.departed.push(...descendants(this.pid));
    return this.life.stop(signal);
  }
}

/** Redis, PostgreSQL, a folder, the API, two workers and a stitcher, each of which can be taken away. */
export async function startFragileFarm(settings = {}) {
  const data = folderWith();
  const [storage, work] = [join(data, "storage"), join(data, "work")];
  const postgres = await startPostgres(await withEmptyDatabase(join(data, "postgres")));
  const [port, control, redisPort] = await Promise.all([1, 2, 3].map(() => freePort("127.0.0.1")));
  const token = randomUUID();
  const env = {
    ...NAPPING,
    DATABASE_URL: postgres.url,
    REDIS_URL: `redis://127.0.0.1:${redisPort}`,
    STORAGE_URL: storage,
    FRAMEFARM_WORK_DIR: work,
    FRAMEFARM_TOKEN: token,
    FRAMEFARM_PORT: port,
    FRAMEFARM_CONTROL_PORT: control,
    FRAMEFARM_LOCK_SECONDS: "3",
    FRAMEFARM_STALL_SECONDS: "6",
    FRAMEFARM_THREADS: "1",
    ...settings,
  };
  const redisCommand = `exec redis-server --bind 127.0.0.1 --port ${redisPort} --save '' >&2`;
  const redis = new Member(["sh", "-c", redisCommand], "Ready to accept", { cwd: data });
  const api = new Member([FRAMEFARM, "api"], "listening", { env });
  const agent = async (role) => {
    const link = await startProxy(control);
    const member = new Member([FRAMEFARM, role], '"ready"', { env: { ...env, FRAMEFARM_CONTROL: link.address } });
    return Object.assign(member, { link });
  };
  const agents = await Promise.all(["stitcher", "worker", "worker"].map(agent));
  const members = [...agents, api, redis];
  const farm = {
    ...clientOf(`http://127.0.0.1:${port}`, token),
    ...{ token, data, storage, work, postgres, redis, api, agents, members },
    stitcher: agents[0],
    workers: agents.slice(1),
    storageLink: {
      cut: () => renameSync(storage, `${storage}-away`),
      mend: () => renameSync(`${storage}-away`, storage),
    },
    log: () => members.flatMap(({ lives }) => lives.map(({ stderr }) => stderr)).join(""),
    async stop(signal = "SIGINT") {
      for (const group of [agents, [api], [redis]])
        await Promise.all(group.filter(({ life }) => life).map((member) => member.stop(signal)));
      for (const { link } of agents) link.close();
      await postgres.stop();
    },
  };
  try {
    await redis.start();
    await api.start();
    await Promise.all(agents.map((member) => member.start()));
  } catch (error) {
    await farm.stop("SIGKILL");
    throw error;
  }
  return farm;
}

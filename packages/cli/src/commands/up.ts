import { mkdirSync, openSync, rmSync } from "node:fs";
import { isIPv6 } from "node:net";
import { dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { DEFAULT_PORT, LEAST_MEMORY_MB } from "@framefarm/contracts/settings";
import { usableMemoryMb, usableThreads } from "@framefarm/core";
import { freePort } from "../embedded/ports.ts";
import { type EmbeddedPostgres, startPostgres } from "../embedded/postgres.ts";
import { keptSecret } from "../embedded/secret.ts";
import { SupervisedService } from "../embedded/supervised-service.ts";
import { aborted, haste, interruption, say } from "../exit.ts";
import { announceLocalFarm } from "../farm/local-farm.ts";
import { defaultDataFolder } from "../folders.ts";

export interface UpOptions {
  readonly port?: number;
  readonly host?: string;
  readonly data?: string;
  readonly workers?: number;
  readonly log?: string;
}

/** An encoder uses about this many threads well; beyond that, more chunks at once are faster. */
const THREADS_PER_WORKER = 4;
const RESTART_MILLISECONDS = 1000;

/** A wrong setting is passed on as it is, for the workers to refuse. */
function memoryOfEach(workers: number, total: string): string {
  if (!(Number(total) >= LEAST_MEMORY_MB)) return total;
  return String(Math.max(LEAST_MEMORY_MB, Math.floor(Number(total) / Math.max(workers, 1))));
}

/** The services take the ports from `first` on, in the order of their start. A wrong setting is passed on too. */
function metricsPortOf(place: number, first: string | undefined): string | undefined {
  return Number(first) >= 1 ? String(Number(first) + place) : first;
}

/** Runs a whole farm on this machine until it is interrupted. */
export async function up(options: UpOptions): Promise<void> {
  const { env } = process;
  const [signal, hurry] = [interruption(), haste()];
  const data = resolve(options.data ?? defaultDataFolder());
  const host = options.host ?? (env.FRAMEFARM_HOST || "127.0.0.1");
  const port = await freePort(host, options.port ?? Number(env.FRAMEFARM_PORT || DEFAULT_PORT));
  const controlPort = await freePort(host, Number(env.FRAMEFARM_CONTROL_PORT || 0));
  const reachable = host === "0.0.0.0" || host === "::" ? "127.0.0.1" : isIPv6(host) ? `[${host}]` : host;
  const threads = usableThreads();
  const workers = options.workers ?? Math.ceil(threads / THREADS_PER_WORKER);
  mkdirSync(data, { recursive: true });
  if (options.log) mkdirSync(dirname(options.log), { recursive: true });
  const log = options.log ? openSync(options.log, "a") : 2;

  /** Undone last first: agents hand their tasks back while the API and the database still answer. */
  const stops: (() => unknown)[] = [];
  try {
    const postgres = env.DATABASE_URL ? undefined : await startPostgres(join(data, "postgres"));
    if (postgres) stops.push(postgres.stop);
    const token = env.FRAMEFARM_TOKEN || keptSecret(join(data, "admin-token"));
    const work = join(data, "work");
    // What a killed farm left. PostgreSQL's lock shows that no other is using it.
    if (postgres) rmSync(work, { recursive: true, force: true });
    const settings = {
      ...env,
      DATABASE_URL: postgres?.url ?? env.DATABASE_URL,
      STORAGE_URL: env.STORAGE_URL || join(data, "storage"),
      FRAMEFARM_WORK_DIR: env.FRAMEFARM_WORK_DIR || work,
      FRAMEFARM_THREADS: env.FRAMEFARM_THREADS || String(Math.ceil(threads / Math.max(workers, 1))),
      FRAMEFARM_MEMORY_MB: memoryOfEach(workers, env.FRAMEFARM_MEMORY_MB || String(usableMemoryMb())),
      FRAMEFARM_TOKEN: token,
      FRAMEFARM_TLS_CA: env.FRAMEFARM_TLS_CERT && (env.FRAMEFARM_TLS_CA || "system"),
      FRAMEFARM_HOST: host,
      FRAMEFARM_PORT: String(port),
      FRAMEFARM_CONTROL_PORT: String(controlPort),
      FRAMEFARM_CONTROL: `${reachable}:${controlPort}`,
    };
    // Before the API answers, so that a `submit` that has waited for /readyz finds it.
    const url = `${env.FRAMEFARM_TLS_CERT && env.FRAMEFARM_REST_TLS !== "0" ? "https" : "http"}://${reachable}:${port}`;
    stops.push(announceLocalFarm({ url, token }));
    let started = 0;
    for (const names of [["api"], ["stitcher", ...Array<"worker">(workers).fill("worker")]] as const) {
      if (signal.aborted) return;
      const services = names.map((name) => {
        const FRAMEFARM_METRICS_PORT = metricsPortOf(started++, env.FRAMEFARM_METRICS_PORT);
        return new SupervisedService(name, { ...settings, FRAMEFARM_METRICS_PORT }, log);
      });
      stops.push(() => Promise.all(services.map((service) => service.stop(hurry))));
      await Promise.race([Promise.all(services.map(({ ready }) => ready)), aborted(signal)]);
    }
    if (signal.aborted) return;

    // The part after # stays in the browser. A token that the user chose is not printed.
    const dashboard = `${url}/${env.FRAMEFARM_TOKEN ? "" : `#token=${token}`}`;
    say(`Framefarm is up, with ${workers} ${workers === 1 ? "worker" : "workers"}. Ctrl-C stops it.`);
    say(
      `  Dashboard  ${dashboard}\n  Data       ${data}${options.log ? `\n  Log        ${resolve(options.log)}` : ""}`,
    );
    process.send?.({ url });
    await (postgres ? keepRunning(postgres, signal) : aborted(signal));
  } finally {
    for (const stop of stops.reverse()) await stop();
  }
}

/** Until `signal`. Throws if the server cannot be started again. */
async function keepRunning(postgres: EmbeddedPostgres, signal: AbortSignal): Promise<void> {
  const interrupted = aborted(signal);
  for (;;) {
    const lastWords = await Promise.race([interrupted, postgres.ended()]);
    if (typeof lastWords !== "string") return;
    say(`PostgreSQL ended; starting it again. Its last line: ${lastWords.split("\n").at(-1)}`);
    await sleep(RESTART_MILLISECONDS);
    // Even after an interruption: agents need it to hand their tasks back.
    await postgres.startAgain();
  }
}

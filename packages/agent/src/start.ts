import { randomBytes } from "node:crypto";
import { hostname, tmpdir } from "node:os";
import { resolve } from "node:path";
import {
  AgentSettings,
  createLogger,
  type Environment,
  type Logger,
  queueBackend,
  readSettings,
  readTrust,
  type rpc,
  type Service,
  SettingsError,
} from "@framefarm/contracts";
import { openMetricsPort } from "@framefarm/contracts/metrics-port";
import { metered, openStorage, type Storage } from "@framefarm/storage";
import { Agent, type AgentParts } from "./agent.ts";
import { ControlClient } from "./control-client.ts";
import { AgentMetrics, type WorkerReadings } from "./metrics.ts";
import { excusingOutages } from "./outages.ts";
import { type PreviewDuty, PreviewLink } from "./preview-link.ts";
import { UsageMeter } from "./usage.ts";
import { claimWorkFolder } from "./work-folder.ts";

export interface AgentContext {
  readonly settings: AgentSettings;
  readonly storage: Storage;
  /** This agent's own; removed when it stops. */
  readonly folder: string;
  readonly log: Logger;
}

/** What makes an agent a worker or a stitcher. */
export interface Duties {
  readonly traits: Pick<rpc.Agent, "threads" | "vectorTarget" | "build" | "plugins" | "memoryMb">;
  readonly lanes: AgentParts["lanes"];
  readonly previews?: PreviewDuty;
  readonly readings?: WorkerReadings;
  close(): Promise<void>;
}

export async function startAgent(
  role: "worker" | "stitcher",
  environment: Environment,
  setUp: (context: AgentContext) => Duties,
): Promise<Service> {
  const settings = readSettings(AgentSettings, environment);
  const backend = queueBackend(settings);
  const token = settings.FRAMEFARM_WORKER_TOKEN ?? settings.FRAMEFARM_TOKEN;
  if (!token) throw new SettingsError("neither FRAMEFARM_WORKER_TOKEN nor FRAMEFARM_TOKEN is set");
  const trust = readTrust(environment);
  const id = `${role}-${randomBytes(4).toString("hex")}`;
  const log = createLogger(role, settings.LOG_LEVEL).child({ agent: id });
  let hindrance: string | undefined = "waiting for storage";
  const metrics = new AgentMetrics(role, () => hindrance === undefined);
  const port = await openMetricsPort(settings, metrics.registry, () => hindrance, log);
  const opened = await openStorage(settings.STORAGE_URL, environment, {
    seconds: settings.FRAMEFARM_OUTAGE_SECONDS,
    onOutage: (err) => log.warn({ err }, "waiting for storage"),
  });
  const storage = metered(opened, (direction, bytes) => metrics.transferred(direction, bytes));
  await storage.check();
  const workFolder = await claimWorkFolder(resolve(settings.FRAMEFARM_WORK_DIR ?? tmpdir()), role, log);
  const folder = workFolder.path;

  const { traits, lanes, previews, readings, close } = setUp({ settings, storage, folder, log });
  metrics.describe(traits.build, traits.vectorTarget, readings);
  const { FRAMEFARM_TAGS: tags = [], FRAMEFARM_LOCK_SECONDS: leaseSeconds } = settings;
  const identity = { ...traits, id, role, host: hostname(), tags, leaseSeconds };
  const meter = new UsageMeter();
  const agent = new Agent({
    id,
    lanes: new Map([...lanes].map(([lane, run]) => [lane, metrics.watchLane(lane, excusingOutages(run, storage))])),
    backend,
    folder,
    log,
    stallSeconds: settings.FRAMEFARM_STALL_SECONDS,
    onStuck: () => {
      log.fatal("a task is blocked and cannot be stopped; ending, so as to be started again");
      // Exiting would wait for the blocked thread.
      process.kill(process.pid, "SIGKILL");
    },
    usage: () => meter.read(),
    connect: (onOrders) => new ControlClient(settings.FRAMEFARM_CONTROL, token, identity, log, onOrders, trust),
  });
  const link = previews && new PreviewLink(id, metrics.watchPreviews(previews), () => agent.control.servePreviews());
  const stop = async (hurry?: AbortSignal): Promise<void> => {
    hindrance = "leaving";
    link?.close();
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), hurry?.aborted ? 0 : settings.FRAMEFARM_GRACE_SECONDS * 1000);
    hurry?.addEventListener("abort", () => deadline.abort());
    await agent.stop(deadline.signal);
    clearTimeout(timer);
    await close();
    storage.close();
    await workFolder.remove();
    port.close();
  };
  hindrance = "waiting for the API";
  try {
    await agent.ready();
    await link?.open();
  } catch (error) {
    await stop(AbortSignal.abort());
    throw error;
  }
  hindrance = undefined;
  log.info({ ...identity, plugins: identity.plugins.map(({ name, version }) => `${name}@${version}`) }, "ready");
  return { stop };
}

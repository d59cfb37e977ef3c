import { randomBytes } from "node:crypto";
import { mkdir, mkdtemp, rm } from "node:fs/promises";
import { hostname, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import {
  AgentSettings,
  type Consumer,
  createLogger,
  type Environment,
  type Logger,
  OutputFormat,
  openConsumer,
  type QueueName,
  queueBackend,
  readSettings,
  type rpc,
  type Service,
  SettingsError,
  TaskId,
  taskFields,
  taskName,
} from "@framefarm/contracts";
import { openStorage, type Storage } from "@framefarm/storage";
import { ControlClient } from "./control-client.ts";
import { type Outcome, type Task, TaskFailure } from "./task.ts";

const HEARTBEAT_MILLISECONDS = 500;

export interface AgentContext {
  readonly settings: AgentSettings;
  readonly storage: Storage;
  /** This agent's own; removed when it stops. */
  readonly folder: string;
}

/** What makes an agent a worker or a stitcher. */
export interface Duties {
  readonly threads: number;
  readonly vectorTarget: string;
  /** Each queue gives one task at a time. */
  readonly queues: ReadonlyMap<QueueName, (task: Task) => Promise<Outcome>>;
  close(): Promise<void>;
}

/** Takes tasks from the queues, claims them from the API, runs them and reports, until it is stopped. */
export async function startAgent(
  role: "worker" | "stitcher",
  environment: Environment,
  setUp: (context: AgentContext) => Duties,
): Promise<Service> {
  const settings = readSettings(AgentSettings, environment);
  const backend = queueBackend(settings);
  const token = settings.FRAMEFARM_WORKER_TOKEN ?? settings.FRAMEFARM_TOKEN;
  if (!token) throw new SettingsError("neither FRAMEFARM_WORKER_TOKEN nor FRAMEFARM_TOKEN is set");
  const storage = await openStorage(settings.STORAGE_URL, environment);
  await storage.check();
  const parent = resolve(settings.FRAMEFARM_WORK_DIR ?? tmpdir());
  await mkdir(parent, { recursive: true });
  const folder = await mkdtemp(join(parent, `framefarm-${role}-`));

  const duties = setUp({ settings, storage, folder });
  const id = `${role}-${randomBytes(4).toString("hex")}`;
  const log = createLogger(role, settings.LOG_LEVEL).child({ agent: id });
  const identity = { id, role, host: hostname(), threads: duties.threads, vectorTarget: duties.vectorTarget };
  const agent = new Agent(
    identity,
    folder,
    log,
    (onOrders) => new ControlClient(settings.FRAMEFARM_CONTROL, token, log, onOrders),
  );
  const stop = async (): Promise<void> => {
    await agent.stop();
    await duties.close();
    storage.close();
    await rm(folder, { recursive: true, force: true });
  };
  try {
    await agent.admitted;
    for (const [queue, run] of duties.queues) {
      await agent.serve(
        openConsumer(queue, backend, settings.FRAMEFARM_LOCK_SECONDS, ({ data }) =>
          agent.take(TaskId.parse(data), run),
        ),
      );
    }
  } catch (error) {
    await stop();
    throw error;
  }
  log.info(identity, "ready");
  return { stop };
}

interface Running {
  readonly attempt: rpc.Attempt;
  readonly cancel: AbortController;
  framesDone: number;
}

const attemptName = ({ task, number }: rpc.Attempt): string => `${taskName(TaskId.parse(task))}-${number}`;

class Agent {
  private readonly control: ControlClient;
  private readonly consumers: Consumer[] = [];
  private readonly running = new Map<string, Running>();
  private readonly stopping = new AbortController();
  private readonly pulse: NodeJS.Timeout;
  private draining = false;

  constructor(
    private readonly identity: rpc.Agent,
    private readonly folder: string,
    private readonly log: Logger,
    connect: (onOrders: (orders: rpc.AttendResponse) => void) => ControlClient,
  ) {
    this.control = connect((orders) => this.obey(orders));
    const beat = (): void => {
      const running = [...this.running.values()].map(({ attempt, framesDone }) => ({ attempt, framesDone }));
      this.control.heartbeat({ agent: identity, running });
    };
    this.pulse = setInterval(beat, HEARTBEAT_MILLISECONDS);
    beat();
  }

  get admitted(): Promise<void> {
    return this.control.admitted;
  }

  async serve(consumer: Consumer): Promise<void> {
    this.consumers.push(consumer);
    consumer.on("error", (err) => this.log.warn({ err }, "queue error"));
    await consumer.waitUntilReady();
  }

  private obey({ cancel, drain }: rpc.AttendResponse): void {
    for (const attempt of cancel) this.running.get(attemptName(attempt))?.cancel.abort();
    if (!drain || this.draining) return;
    this.draining = true;
    this.log.info("draining");
    for (const consumer of this.consumers)
      consumer.close().catch((err: unknown) => this.log.warn({ err }, "queue error"));
  }

  /** Throwing puts the task back on its queue. */
  async take(id: TaskId, run: (task: Task) => Promise<Outcome>): Promise<void> {
    const { assignment } = await this.control.claim({ agentId: this.identity.id, task: id }, this.stopping.signal);
    const attempt = assignment?.attempt;
    if (!attempt) return;
    const log = this.log.child({ ...taskFields(id), attempt: attempt.number });
    const running: Running = { attempt, cancel: new AbortController(), framesDone: 0 };
    const signal = AbortSignal.any([running.cancel.signal, this.stopping.signal]);
    const folder = join(this.folder, attemptName(attempt));
    const onProgress = (framesDone: number): void => {
      running.framesDone = framesDone;
    };

    const notes: string[] = [];
    const note = (message: string): void => void notes.push(message);

    this.running.set(attemptName(attempt), running);
    log.info("started");
    const start = performance.now();
    let outcome: rpc.ReportRequest["outcome"];
    try {
      await mkdir(folder);
      const output = OutputFormat.parse(assignment.output);
      outcome = await run({ id, attempt: attempt.number, assignment, output, folder, signal, onProgress, note });
      log.info({ milliseconds: Math.round(performance.now() - start) }, "finished");
    } catch (error) {
      outcome = signal.aborted
        ? { $case: "handBack", value: {} }
        : { $case: "failure", value: TaskFailure.describe(error) };
      if (signal.aborted) log.info("given up");
      else log.warn({ err: error }, "failed");
    }
    try {
      await this.control.report({ attempt, outcome, notes }, this.stopping.signal);
    } finally {
      this.running.delete(attemptName(attempt));
      await rm(folder, { recursive: true, force: true });
    }
    if (outcome.$case === "handBack" || outcome.$case === "failure") throw new Error("the task is not done");
  }

  /** Hands back what is running. */
  async stop(): Promise<void> {
    const closing = Promise.allSettled(this.consumers.map((consumer) => consumer.close()));
    this.stopping.abort();
    await closing;
    clearInterval(this.pulse);
    await this.control.close();
  }
}

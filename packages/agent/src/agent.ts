import { mkdir, rm } from "node:fs/promises";
import { join } from "node:path";
import {
  AttemptId,
  attemptName,
  type Lane,
  type Logger,
  OutputFormat,
  type QueueBackend,
  type rpc,
  taskFields,
} from "@framefarm/contracts";
import type { ControlClient } from "./control-client.ts";
import { Post } from "./post.ts";
import { type Outcome, type Task, TaskFailure } from "./task.ts";
import { Stalled, Watchdog } from "./watchdog.ts";

const HEARTBEAT_MILLISECONDS = 500;

export type Runner = (task: Task) => Promise<Outcome>;

export interface AgentParts {
  readonly id: string;
  /** Each lane gives one task at a time. */
  readonly lanes: ReadonlyMap<Lane, Runner>;
  readonly backend: QueueBackend;
  readonly folder: string;
  readonly log: Logger;
  readonly stallSeconds: number;
  /** A task that stalled, and has been reported, would not stop. */
  readonly onStuck: () => void;
  readonly connect: (onOrders: (orders: rpc.AttendResponse) => void) => ControlClient;
  readonly usage: () => Pick<rpc.AttendRequest, "cpuUsed" | "memoryUsedMb">;
}

interface Running {
  readonly attempt: AttemptId;
  readonly cancel: AbortController;
  framesDone: number;
}

/** Takes attempts from the queues that the API names, claims them, runs them and reports, until it is stopped. */
export class Agent {
  readonly control: ControlClient;
  private readonly posts: Post[];
  private readonly running = new Map<number, Running>();
  private readonly stopping = new AbortController();
  private readonly pulse: NodeJS.Timeout;
  private crew: string | undefined;
  private leaving = false;

  constructor(private readonly parts: AgentParts) {
    const { lanes, backend, log } = parts;
    this.posts = [...lanes].map(
      ([lane, run]) => new Post(lane, backend, log, (data) => this.take(AttemptId.parse(data), run)),
    );
    this.control = parts.connect((orders) => this.obey(orders));
    this.pulse = setInterval(() => this.beat(), HEARTBEAT_MILLISECONDS);
    this.beat();
  }

  /** Settles once the API has admitted it and its queues are open. */
  async ready(): Promise<void> {
    await this.control.admitted;
    await Promise.all(this.posts.map((post) => post.settled));
  }

  private beat(): void {
    const running = [...this.running.values()].map(({ attempt, framesDone }) => ({ attempt, framesDone }));
    this.control.heartbeat({ ...this.parts.usage(), running, leaving: this.leaving });
  }

  private obey({ cancel, crew }: rpc.AttendResponse): void {
    for (const { number } of cancel) this.running.get(number)?.cancel.abort();
    if (this.leaving) return;
    if (crew !== this.crew) this.parts.log.info(crew === undefined ? "draining" : "taking tasks");
    this.crew = crew;
    for (const post of this.posts) post.serve(crew);
  }

  private async take(attempt: AttemptId, run: Runner): Promise<void> {
    const { assignment } = await this.control.claim({ agentId: this.parts.id, attempt }, this.stopping.signal);
    if (!assignment) return;
    const log = this.parts.log.child({ ...taskFields(attempt.task), attempt: attempt.number });
    const running: Running = { attempt, cancel: new AbortController(), framesDone: 0 };
    const { signal } = running.cancel;
    if (this.stopping.signal.aborted) running.cancel.abort();
    const folder = join(this.parts.folder, attemptName(attempt));
    const watchdog = new Watchdog(this.parts.stallSeconds);
    const onProgress = (framesDone: number): void => {
      watchdog.feed();
      running.framesDone = framesDone;
    };
    const notes: string[] = [];
    const note = (message: string): void => void notes.push(message);

    this.running.set(attempt.number, running);
    log.info("started");
    const start = performance.now();
    const work = async (): Promise<Outcome> => {
      await mkdir(folder);
      const output = OutputFormat.parse(JSON.parse(assignment.outputJson));
      const task = { id: attempt.task, attempt: attempt.number, assignment, output, folder };
      return run({ ...task, signal, onProgress, onActivity: watchdog.feed, note });
    };
    let outcome: rpc.ReportRequest["outcome"];
    let stuck = false;
    try {
      outcome = await watchdog.watch(work, () => running.cancel.abort());
      log.info({ milliseconds: Math.round(performance.now() - start) }, "finished");
    } catch (error) {
      stuck = error instanceof Stalled && error.stuck;
      const givenUp = signal.aborted && !(error instanceof Stalled);
      outcome = givenUp ? { $case: "handBack", value: {} } : { $case: "failure", value: TaskFailure.describe(error) };
      if (givenUp) log.info("given up");
      else log.warn({ err: error }, "failed");
    }
    try {
      await this.control.report({ attempt, outcome, notes }, this.stopping.signal);
    } finally {
      if (stuck) this.parts.onStuck();
      this.running.delete(attempt.number);
      await rm(folder, { recursive: true, force: true });
    }
  }

  /** Takes nothing new, and finishes what is running. When `deadline` aborts, it hands that back instead. */
  async stop(deadline: AbortSignal): Promise<void> {
    this.leaving = true;
    this.beat();
    const handBack = (): void => {
      this.stopping.abort();
      for (const { cancel } of this.running.values()) cancel.abort();
    };
    if (deadline.aborted) handBack();
    else deadline.addEventListener("abort", handBack);
    await Promise.all(this.posts.map((post) => post.close()));
    clearInterval(this.pulse);
    await this.control.close();
  }
}

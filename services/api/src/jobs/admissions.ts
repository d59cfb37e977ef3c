import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { JobRequest, LimitSettings } from "@framefarm/contracts";
import { Allowance } from "../allowance.ts";
import type { Inspected, Inspection } from "../previews/inspection.ts";
import { Refusal } from "../refusal.ts";
import type { AdmittedJob } from "./admission.ts";
import type { Verdict } from "./admission-thread.ts";
import { requireSize } from "./job-limits.ts";

const THREAD = new URL("./admission-thread.js", import.meta.url);
const THREAD_MEGABYTES = 1024;
/** An owner may have this many requests of the largest size waiting, and any number of small ones in that room. */
const LARGEST_WAITING = 4;

/**
 * Checks requests on a thread of its own, under limits of time and memory: parsing a script and matching its file
 * names against the assets can take as long as its author likes. Owners take turns.
 */
export class Admissions {
  private thread: Promise<Worker> | undefined;
  private line: Promise<unknown> = Promise.resolve();
  /** By owner, the end of its last check. */
  private readonly turns = new Map<string, Promise<unknown>>();
  private readonly waiting: Allowance;

  constructor(private readonly limits: LimitSettings) {
    const room = LARGEST_WAITING * limits.FRAMEFARM_MAX_BODY_MB * 2 ** 20;
    this.waiting = new Allowance(room, "this token's earlier requests are still being checked");
  }

  async admit(ownerId: string, request: JobRequest): Promise<AdmittedJob> {
    requireSize(request, this.limits);
    const verdict = await this.judge(ownerId, JSON.stringify({ job: request }));
    if ("admitted" in verdict) return verdict.admitted;
    throw new Error("the thread answered another question");
  }

  async inspect(ownerId: string, inspection: Inspection): Promise<Inspected> {
    const verdict = await this.judge(ownerId, JSON.stringify({ inspection }));
    if ("inspected" in verdict) return verdict.inspected;
    throw new Error("the thread answered another question");
  }

  private async judge(ownerId: string, json: string): Promise<Verdict> {
    const leave = this.waiting.take(ownerId, json.length);
    const verdict = await this.inTurn(ownerId, () => this.check(json)).finally(leave);
    if (!("refused" in verdict)) return verdict;
    throw new Refusal(verdict.refused.statusCode, verdict.refused.message, verdict.refused.location);
  }

  /** An owner's request joins the line only when its previous one has been checked. */
  private inTurn(ownerId: string, work: () => Promise<Verdict>): Promise<Verdict> {
    const result = (this.turns.get(ownerId) ?? Promise.resolve()).then(() => {
      const checked = this.line.then(work);
      this.line = checked.catch(() => {});
      return checked;
    });
    const turn: Promise<unknown> = result
      .catch(() => {})
      .then(() => this.turns.get(ownerId) === turn && this.turns.delete(ownerId));
    this.turns.set(ownerId, turn);
    return result;
  }

  private async check(json: string): Promise<Verdict> {
    const seconds = this.limits.FRAMEFARM_CHECK_SECONDS;
    try {
      this.thread ??= startThread();
      const thread = await this.thread;
      thread.postMessage(json);
      const [verdict] = await once(thread, "message", { signal: AbortSignal.timeout(Math.ceil(seconds * 1000)) });
      return verdict;
    } catch (error) {
      await this.close();
      const code = error instanceof Error && "code" in error && error.code;
      if (code !== "ABORT_ERR" && code !== "ERR_WORKER_OUT_OF_MEMORY") throw error;
      const limit = code === "ABORT_ERR" ? `${seconds} s` : `${THREAD_MEGABYTES} MB`;
      throw new Refusal(422, `checking the script and its file names takes more than ${limit}`);
    }
  }

  /** The next request starts another thread. */
  async close(): Promise<void> {
    const thread = this.thread?.catch(() => undefined);
    this.thread = undefined;
    await (await thread)?.terminate();
  }
}

async function startThread(): Promise<Worker> {
  const thread = new Worker(THREAD, { resourceLimits: { maxOldGenerationSizeMb: THREAD_MEGABYTES } });
  // One that fails just as it is given up has nobody waiting for it.
  thread.on("error", () => {});
  await once(thread, "message");
  return thread;
}

import { rm } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { AgentContext, Shown } from "@framefarm/agent";
import { JobOptions, LARGEST_PREVIEW_BYTES, PreviewView, type rpc } from "@framefarm/contracts";
import type { FoundPlugin } from "@framefarm/core";
import type { AssetCache } from "./asset-cache.ts";
import { JobInputs } from "./job-inputs.ts";
import { PREVIEW_FILES, PreviewVerdict } from "./preview-protocol.ts";
import type { ProcessSupply } from "./process-supply.ts";
import type { RenderProcess } from "./render-process.ts";
import { readResult } from "./result-file.ts";

/** A preview that nobody wants any more may take so long to finish, as killing its process costs the next its warmth. */
const GRACE_MILLISECONDS = 3000;
const LARGEST_VERDICT = 2 ** 22;
/** Of a slot's share of the cache for plain files, so that all processes together leave room for blocks. */
const CACHE_SHARE = 1 / 4;

export interface PoolParts {
  readonly context: Pick<AgentContext, "storage" | "settings">;
  readonly supply: () => ProcessSupply;
  readonly cache: AssetCache;
  readonly plugins: readonly FoundPlugin[];
  readonly threads: number;
  /** How many owners have a process at once, and how long one is kept without use. */
  readonly seats: number;
  readonly idleSeconds: number;
}

interface Seat {
  readonly child: RenderProcess;
  readonly inputs: JobInputs;
  busy: boolean;
  idle?: NodeJS.Timeout;
}

interface Waiter {
  readonly script: rpc.Script;
  start(seat: Seat): void;
  fail(reason: unknown): void;
}

/** Runs previews in the order of their arrival, each in the process of its owner, which serves nobody else. */
export class PreviewPool {
  /** By owner, least recently used first. */
  private readonly seats = new Map<string, Seat>();
  private readonly waiting = new Set<Waiter>();

  constructor(private readonly parts: PoolParts) {}

  async show(order: rpc.PreviewOrder, signal: AbortSignal): Promise<Shown> {
    const { script } = order;
    if (!script) throw new Error("the API sent no script");
    const seat = await new Promise<Seat>((start, fail) => {
      const waiter = { script, start, fail };
      this.waiting.add(waiter);
      signal.addEventListener("abort", () => this.waiting.delete(waiter) && fail(signal.reason));
      this.seatWaiters();
    });
    const overdue = new AbortController();
    signal.addEventListener("abort", () => setTimeout(() => overdue.abort(), GRACE_MILLISECONDS).unref());
    try {
      signal.throwIfAborted();
      seat.inputs.allow(script.assets);
      return await this.runIn(seat.child, order, script, overdue.signal);
    } finally {
      seat.busy = false;
      seat.idle = setTimeout(() => seat.child.kill(), this.parts.idleSeconds * 1000).unref();
      this.seatWaiters();
    }
  }

  private seatWaiters(): void {
    for (const [owner, { busy, child }] of this.seats) if (!busy && !child.usable) this.seats.delete(owner);
    for (const waiter of this.waiting) {
      const owner = waiter.script.ownerScope;
      try {
        const seat = this.seats.get(owner) ?? this.newSeat(waiter.script);
        if (!seat || seat.busy) continue;
        seat.busy = true;
        clearTimeout(seat.idle);
        this.seats.delete(owner);
        this.seats.set(owner, seat);
        waiter.start(seat);
      } catch (error) {
        waiter.fail(error);
      }
      this.waiting.delete(waiter);
    }
  }

  /** Undefined while all are busy. */
  private newSeat(script: rpc.Script): Seat | undefined {
    const { context, supply, cache, seats } = this.parts;
    if (this.seats.size >= seats) {
      const [owner, seat] = [...this.seats].find(([, { busy }]) => !busy) ?? [];
      if (owner === undefined) return undefined;
      seat?.child.kill();
      this.seats.delete(owner);
    }
    let inputs: JobInputs | undefined;
    const child = supply().take((taken) => {
      inputs = new JobInputs(context.storage, cache, script, taken, CACHE_SHARE);
      return inputs;
    });
    return inputs && { child, inputs, busy: false };
  }

  private async runIn(
    child: RenderProcess,
    order: rpc.PreviewOrder,
    script: rpc.Script,
    signal: AbortSignal,
  ): Promise<Shown> {
    const { context, threads, plugins } = this.parts;
    const { FRAMEFARM_DATA_DIR: data } = context.settings;
    const { inputFolder, scratchFolder } = child;
    const { text, path, submittedAt, assets } = script;
    const view = PreviewView.parse(JSON.parse(order.viewJson));
    const work = {
      script: { text, path, submittedAt, options: JobOptions.parse(JSON.parse(script.optionsJson)) },
      history: order.history,
      findings: order.findings,
      dataFolder: data && resolve(data),
      ...{ assets, view, inputFolder, scratchFolder, threads, plugins },
    };
    const verdictPath = join(scratchFolder, PREVIEW_FILES.verdict);
    const imagePath = join(scratchFolder, PREVIEW_FILES.image);
    try {
      await child.run(work, { signal, assignment: { memoryMb: 0 }, onProgress() {}, onActivity() {}, note() {} });
      const verdict = PreviewVerdict.parse(JSON.parse(String(await readResult(verdictPath, LARGEST_VERDICT))));
      const shown: Shown =
        "message" in verdict
          ? { failure: { location: undefined, ...verdict, permanent: true, damaged: [] } }
          : {
              clipJson: JSON.stringify(verdict.clip),
              frame: verdict.frame,
              notes: verdict.notes,
              image: view.type && (await readResult(imagePath, LARGEST_PREVIEW_BYTES)),
            };
      await Promise.all([verdictPath, imagePath].map((path) => rm(path, { force: true })));
      return shown;
    } catch (error) {
      child.kill();
      throw error;
    }
  }
}

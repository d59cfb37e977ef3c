import { rm } from "node:fs/promises";
import { join, resolve } from "node:path";
import { type AgentContext, type Outcome, publish, type Task } from "@framefarm/agent";
import { JobOptions, type Logger, type rpc, storageKeys, taskFields } from "@framefarm/contracts";
import type { FoundPlugin } from "@framefarm/core";
import { metered, type Storage } from "@framefarm/storage";
import type { AssetCache } from "./asset-cache.ts";
import { JobInputs } from "./job-inputs.ts";
import type { ProcessSupply } from "./process-supply.ts";
import type { RenderProcess } from "./render-process.ts";
import { uploadResult } from "./result-file.ts";

/** How long a process waits for another task of its job. A worker is not told when a job ends. */
const IDLE_MILLISECONDS = 10_000;
const PACKETS = "packets";
const JOURNAL = "journal";

/** Runs probes, chunks and sound, one at a time. A job's tasks that follow each other share a render process. */
export class RenderSlot {
  private readonly storage: Storage;
  private readonly log: Logger;
  private readonly dataFolder: string | undefined;
  private current: { readonly jobId: string; readonly child: RenderProcess } | undefined;
  private idle: NodeJS.Timeout | undefined;

  constructor(
    private readonly supply: ProcessSupply,
    { storage, settings, log }: AgentContext,
    private readonly threads: number,
    private readonly cache: AssetCache,
    private readonly plugins: readonly FoundPlugin[] = [],
  ) {
    this.storage = storage;
    this.log = log;
    this.dataFolder = settings.FRAMEFARM_DATA_DIR && resolve(settings.FRAMEFARM_DATA_DIR);
  }

  async run(task: Task): Promise<Outcome> {
    const { id, assignment } = task;
    if (!assignment.script || id.kind === "stitch") throw new Error(`a worker cannot run this ${id.kind} task`);
    clearTimeout(this.idle);
    const child = this.processFor(id.jobId, assignment.script);
    try {
      const outcome = await this.runIn(child, task, assignment.script, id.kind);
      for (const name of [PACKETS, JOURNAL]) await rm(join(child.scratchFolder, name), { force: true });
      // A job has one probe.
      this.idle = setTimeout(() => child.kill(), id.kind === "probe" ? 0 : IDLE_MILLISECONDS).unref();
      return outcome;
    } catch (error) {
      child.kill();
      throw error;
    }
  }

  private processFor(jobId: string, script: rpc.Script): RenderProcess {
    if (this.current?.jobId === jobId && this.current.child.usable) return this.current.child;
    this.current?.child.kill();
    this.current = undefined;
    const child = this.supply.take((taken) => new JobInputs(this.storage, this.cache, script, taken));
    this.current = { jobId, child };
    return child;
  }

  private async runIn(
    child: RenderProcess,
    task: Task,
    script: rpc.Script,
    kind: "probe" | "chunk" | "sound",
  ): Promise<Outcome> {
    const { id, assignment, output, signal } = task;
    const { firstFrame: first, endFrame: end } = assignment;
    const target = join(child.scratchFolder, PACKETS);
    const request = {
      assets: script.assets,
      inputFolder: child.inputFolder,
      jobId: id.jobId,
      script: {
        text: script.text,
        path: script.path,
        submittedAt: script.submittedAt,
        options: JobOptions.parse(JSON.parse(script.optionsJson)),
      },
      history: assignment.plan?.history,
      findings: assignment.plan?.findings,
      contentKey: assignment.contentKey || undefined,
      journal: join(child.scratchFolder, JOURNAL),
      scratchFolder: child.scratchFolder,
      threads: this.threads,
      dataFolder: this.dataFolder,
      plugins: this.plugins.filter(({ name }) => assignment.plan?.plugins.some((used) => used.name === name) ?? true),
      output,
      target,
      work: kind === "chunk" ? { kind, first, end } : { kind },
    };
    const onFirstFrame = (): void => this.log.debug({ ...taskFields(id), attempt: task.attempt }, "first frame");
    const plan = await child.run(request, { ...task, onFirstFrame });
    if (id.kind !== "probe") {
      return publish(task, end - first, async (key) => {
        const storage = metered(this.storage, () => task.onActivity());
        const journal = await uploadResult(storage, storageKeys.journal(key), request.journal, signal);
        const packets = await uploadResult(storage, key, target, signal);
        if (!packets) throw new Error("the render process left no result");
        // Its folder goes with it, and a journal that is gone looks like none.
        if (!child.usable) throw new Error("the render process ended before its result was stored");
        return {
          ...packets,
          journalSha256: journal?.sha256,
          profileJson: child.profile && JSON.stringify(child.profile),
        };
      });
    }

    if (!plan) throw new Error("the render process sent no plan");
    const plugins = plan.plugins.map((plugin) => ({ ...plugin, filters: [] }));
    return { $case: "plan", value: { ...plan, video: plan.video, audio: plan.audio, plugins } };
  }
}

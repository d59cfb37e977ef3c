import { existsSync } from "node:fs";
import { join } from "node:path";
import { type AgentContext, type Outcome, publish, type Task } from "@framefarm/agent";
import { JobOptions, storageKeys } from "@framefarm/contracts";
import type { FoundPlugin } from "@framefarm/core";
import { type Storage, uploadFile } from "@framefarm/storage";
import type { AssetCache } from "./asset-cache.ts";
import { JobInputs } from "./job-inputs.ts";
import { RenderProcess } from "./render-process.ts";

/** Runs probes, chunks and sound, one at a time, in a render process that stays warm between them. */
export class RenderSlot {
  private readonly storage: Storage;
  private readonly folder: string;
  private readonly dataFolder: string | undefined;
  private readonly inputs: JobInputs;
  private readonly process: RenderProcess;

  constructor(
    name: string,
    { storage, folder, settings }: AgentContext,
    private readonly threads: number,
    cache: AssetCache,
    private readonly plugins: readonly FoundPlugin[] = [],
  ) {
    this.storage = storage;
    this.dataFolder = settings.FRAMEFARM_DATA_DIR;
    this.folder = join(folder, name);
    this.inputs = new JobInputs(storage, cache, this.folder);
    this.process = new RenderProcess(settings.FRAMEFARM_STALL_SECONDS);
  }

  async run(task: Task): Promise<Outcome> {
    const { id, assignment, output, signal } = task;
    const { script, firstFrame: first, endFrame: end } = assignment;
    if (!script || id.kind === "stitch") throw new Error(`a worker cannot run this ${id.kind} task`);
    const inputs = this.inputs.admit(id.jobId, script.assets, {
      onServed: () => this.process.noteActivity(),
      onFailure: (error) => this.process.abandon(error),
    });
    const target = join(task.folder, "packets");
    const request = {
      ...inputs,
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
      journal: join(task.folder, "journal"),
      scratchFolder: this.folder,
      threads: this.threads,
      dataFolder: this.dataFolder,
      plugins: this.plugins.filter(({ name }) => assignment.plan?.plugins.some((used) => used.name === name) ?? true),
      output,
      target,
      work: id.kind === "chunk" ? { kind: id.kind, first, end } : { kind: id.kind },
    };
    const plan = await this.process.run(request, task);
    if (id.kind !== "probe") {
      return publish(task, end - first, async (key) => {
        const journal = existsSync(request.journal)
          ? await uploadFile(this.storage, storageKeys.journal(key), request.journal, signal)
          : undefined;
        return { ...(await uploadFile(this.storage, key, target, signal)), journalSha256: journal?.sha256 };
      });
    }

    if (!plan) throw new Error("the render process sent no plan");
    const plugins = plan.plugins.map((plugin) => ({ ...plugin, filters: [] }));
    return { $case: "plan", value: { ...plan, video: plan.video, audio: plan.audio, plugins } };
  }

  async close(): Promise<void> {
    await this.process.close();
    await this.inputs.close();
  }
}

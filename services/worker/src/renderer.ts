import { createHash } from "node:crypto";
import type { ProbeReport } from "@framefarm/contracts";
import {
  ChunkPlayer,
  Clip,
  excerpt,
  type Filter,
  type FrameRange,
  mediaWriter,
  type OpenScript,
  OutputError,
  outputWithin,
  packetFileAt,
  render,
  requireClip,
  summarize,
  tracksFor,
  tryEncoders,
} from "@framefarm/core";
import { planChunks } from "./chunk-plan.ts";
import { openJobScript } from "./job-script.ts";
import { Journal } from "./journal.ts";
import type { RenderRequest } from "./render-protocol.ts";

/** The probe runs the run-time scripts of this many frames, to find their errors and their dependence on history. */
const PROBED_FRAMES = 3;

/** Does one job's work in a render process, keeping its graph from task to task. */
export class Renderer {
  readonly jobId: string;
  private readonly player: ChunkPlayer;
  private readonly journal = new Journal();
  private readonly notes = new Set<string>();

  constructor(
    private readonly job: RenderRequest,
    pluginFilters: readonly Filter[],
  ) {
    this.jobId = job.jobId;
    const open = (): OpenScript => {
      this.journal.clear();
      return openJobScript(
        job,
        pluginFilters,
        (write) => this.journal.add(write),
        (message) => this.notes.add(message),
      );
    };
    this.player = new ChunkPlayer(open, (script) => {
      const { video } = this.tracksOf(script);
      if (!video) throw new OutputError("the clip has no video");
      return video;
    });
  }

  /** What the user should be told, once. */
  takeNotes(): string[] {
    const notes = [...this.notes];
    this.notes.clear();
    return notes;
  }

  async run(
    { work, target, journal, history }: RenderRequest,
    onProgress: (frames: number) => void,
  ): Promise<ProbeReport | undefined> {
    const { player } = this;
    const {
      threads,
      script: { options },
    } = this.job;
    const output = outputWithin(this.job.output, options.range);
    const writerOf = (track: Clip, range?: FrameRange) => {
      const writer = mediaWriter(packetFileAt(target), track, output, threads, range);
      for (const warning of writer.warnings ?? []) player.script.host.warn(warning);
      return writer;
    };
    this.journal.begin(journal);
    player.history ??= history;
    const known = player.history;

    if (work.kind === "chunk") {
      // What earlier frames write is in their own chunks' journals.
      const replayed = (): void => {
        this.journal.clear();
        onProgress(0);
      };
      await player.play(work.first, work.end, replayed, (part, check) => {
        const { script } = player;
        // For the whole track, so that all chunks have the same codec header.
        const writer = writerOf(new Clip(this.tracksOf(script).video, undefined), work);
        const checked = (frames: number): void => {
          check();
          onProgress(frames);
        };
        return render(script.host.engine, new Clip(part, undefined), [writer], { onProgress: checked });
      });
      this.journal.commit();
    }
    const { script } = player;
    const { engine, findings, plugins, runTime } = script.host;
    const { video, audio } = this.tracksOf(script);
    if (work.kind === "sound") {
      const sound = new Clip(undefined, audio);
      await render(engine, sound, [writerOf(sound)], { onProgress });
      if (!video) this.journal.commit();
    } else if (work.kind === "probe") {
      // Settings that an encoder refuses then fail the job once, before any chunk is queued.
      if (video) tryEncoders(engine, writerOf(new Clip(video, undefined)));
      if (audio) tryEncoders(engine, writerOf(new Clip(undefined, audio)));
      if (video) player.rehearse(Math.min(PROBED_FRAMES, video.frames), () => onProgress(0));
    }
    if (player.history !== known)
      this.notes.add(`${player.history}; so each worker first replays the scripts of the frames before its chunk`);
    if (work.kind !== "probe") return undefined;
    const summary = summarize(new Clip(video, audio));
    const ranges = summary.video ? planChunks(summary.video, { ...options, output }) : [];
    const keyOf = (part: unknown): string =>
      createHash("sha256")
        .update(JSON.stringify([this.jobId, part]))
        .digest("hex");
    return {
      video: summary.video ?? undefined,
      audio: summary.audio ?? undefined,
      history: player.history,
      findings: findings.neededByFrames || runTime.used ? JSON.stringify(findings.findAll()) : undefined,
      plugins: this.job.plugins.filter(({ name }) => plugins.used.some((used) => used.name === name)),
      chunks: ranges.map((range) => ({ ...range, key: keyOf(range), cost: range.endFrame - range.firstFrame })),
      soundKey: keyOf("sound"),
    };
  }

  private tracksOf({ value }: OpenScript): ReturnType<typeof tracksFor> {
    const { script, output } = this.job;
    return tracksFor(excerpt(requireClip(value), script.options.range, output.zones), output);
  }

  close(): void {
    this.player.close();
  }
}

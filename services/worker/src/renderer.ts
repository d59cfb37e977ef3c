import { PROFILE_LIMITS, type ProbeReport, type ProfileRow, sumProfile } from "@framefarm/contracts";
import {
  type Audio,
  ChunkPlayer,
  Clip,
  excerpt,
  type Filter,
  type FrameRange,
  mediaWriter,
  type OpenScript,
  OutputError,
  outputWithin,
  Profiler,
  packetFileAt,
  render,
  requireClip,
  summarize,
  tracksFor,
  tryEncoders,
  type Video,
  type Writer,
} from "@framefarm/core";
import { planChunks } from "./chunk-plan.ts";
import { JobKeys } from "./job-keys.ts";
import { openJobScript } from "./job-script.ts";
import { Journal } from "./journal.ts";
import type { RenderRequest } from "./render-protocol.ts";
import { workerBuild } from "./worker-build.ts";

/** The probe runs the run-time scripts of this many frames, to find their errors and their dependence on history. */
export const PROBED_FRAMES = 3;

/** Does one job's work in a render process, keeping its graph from task to task. */
export class Renderer {
  readonly jobId: string;
  private readonly player: ChunkPlayer;
  private readonly journal = new Journal();
  private readonly profiler = new Profiler();
  private readonly notes = new Set<string>();
  private readonly keysOfScripts = new WeakMap<OpenScript, JobKeys>();
  private onProgress: (frames: number) => void = () => {};

  constructor(
    private readonly job: RenderRequest,
    private readonly pluginFilters: readonly Filter[],
    private readonly build: string = workerBuild(),
  ) {
    this.jobId = job.jobId;
    this.player = new ChunkPlayer(
      () => this.open(),
      (script) => this.videoOf(script),
    );
  }

  /** What the user should be told, once. */
  takeNotes(): string[] {
    const notes = [...this.notes];
    this.notes.clear();
    return notes;
  }

  /** The CPU time since the last call, cut to the size of a report. */
  takeProfile(): ProfileRow[] {
    const { name, reportRows } = PROFILE_LIMITS;
    const rows = this.profiler
      .take()
      .map((row) => ({ ...row, file: row.file?.slice(-name) ?? null, filter: row.filter.slice(0, name) }));
    return sumProfile(rows, reportRows);
  }

  async run(
    request: RenderRequest,
    onProgress: (frames: number) => void,
    onStart?: () => void,
  ): Promise<ProbeReport | undefined> {
    const { player } = this;
    const { work } = request;
    this.onProgress = onProgress;
    this.journal.begin(request.journal);
    player.history ??= request.history;
    const known = player.history;

    if (work.kind === "chunk") await this.renderChunk(request, work, onStart);
    else if (work.kind === "sound") await this.renderSound(request);
    const report = work.kind === "probe" ? this.probe(request) : undefined;
    if (player.history !== known)
      this.notes.add(`${player.history}; so each worker first replays the scripts of the frames before its chunk`);
    return report;
  }

  close(): void {
    this.player.close();
  }

  private probe({ target }: RenderRequest): ProbeReport {
    const { player } = this;
    const { engine, findings, plugins, runTime } = player.script.host;
    const { video, audio } = this.tracksOf(player.script);
    // Settings that an encoder refuses then fail the job once, before any chunk is queued.
    for (const track of [video, audio]) if (track) tryEncoders(engine, this.writerTo(target, track));
    if (video) player.rehearse(Math.min(PROBED_FRAMES, video.frames), () => this.onProgress(0));

    const found = findings.neededByFrames || runTime.used ? JSON.stringify(findings.findAll()) : undefined;
    const summary = summarize(new Clip(video, audio));
    return {
      video: summary.video ?? undefined,
      audio: summary.audio ?? undefined,
      history: player.history,
      findings: found,
      plugins: this.job.plugins.filter(({ name }) => plugins.used.some((used) => used.name === name)),
      chunks: video ? this.chunksOf(video, found) : [],
      soundKey: audio && this.keys.sound(this.writerFor(audio), found),
    };
  }

  private chunksOf(video: Video, findings: string | undefined): ProbeReport["chunks"] {
    const { keys, output } = this;
    const survey = keys.survey(video);
    const track = { frames: video.frames, fpsNum: video.fps.num, fpsDen: video.fps.den };
    return planChunks(track, { ...this.job.script.options, output }, survey).map((chunk) => {
      const range = { first: chunk.firstFrame, end: chunk.endFrame };
      this.onProgress(0);
      // Chunks of equal cost go in order, which spares a script with history its replays.
      const cost = survey?.costs.subarray(range.first, range.end).reduce((sum, each) => sum + each, 0) ?? 1;
      return { ...chunk, cost, key: keys.chunk(range, this.writerFor(video, range), findings, survey) };
    });
  }

  private async renderChunk(
    { target, contentKey }: RenderRequest,
    range: FrameRange,
    onStart?: () => void,
  ): Promise<void> {
    const { player, keys, onProgress } = this;
    const video = this.videoOf(player.script);
    const key = keys.chunk(
      range,
      this.writerFor(video, range),
      this.job.findings,
      keys.survey(video, range),
      range.first,
    );
    // What earlier frames write is in their own chunks' journals.
    const replayed = (): void => {
      this.journal.clear();
      onProgress(0);
    };
    await this.checked(key, contentKey, () =>
      player.play(range.first, range.end, replayed, (part, check) => {
        const { script } = player;
        // For the whole track, so that all chunks have the same codec header.
        const writer = this.writerTo(target, this.videoOf(script), range);
        const checked = (frames: number): void => {
          check();
          onProgress(frames);
        };
        return render(script.host.engine, new Clip(part, undefined), [writer], { onProgress: checked, onStart });
      }),
    );
    this.journal.commit();
  }

  private async renderSound({ target, contentKey }: RenderRequest): Promise<void> {
    const { player, onProgress } = this;
    const { engine, runTime } = player.script.host;
    const { video, audio } = this.tracksOf(player.script);
    if (!audio) throw new OutputError("the clip has no sound");
    await this.checked(this.keys.sound(this.writerFor(audio), this.job.findings), contentKey, () =>
      render(engine, new Clip(undefined, audio), [this.writerTo(target, audio)], { onProgress }),
    );
    // What frames write belongs to their chunks, which must not find those frames made already.
    if (video) this.journal.clear();
    this.journal.commit();
    if (video && runTime.ordered) player.close();
  }

  /** Checks afterwards too, as run-time code may come to use fonts or data that differ on this worker. */
  private async checked(own: string, planned: string | undefined, work: () => Promise<void>): Promise<void> {
    this.keys.check(own, planned ?? own);
    await work();
    this.keys.check(own, planned ?? own);
  }

  private open(): OpenScript {
    const { job, journal, build } = this;
    const script = journal.load(() =>
      openJobScript(
        job,
        this.pluginFilters,
        (write) => journal.add(write),
        (message) => this.notes.add(message),
        { profiler: this.profiler },
      ),
    );
    const context = { build, openingWrites: journal.openingDigest, onActivity: () => this.onProgress(0) };
    this.keysOfScripts.set(script, new JobKeys(job, script, context));
    return script;
  }

  private get keys(): JobKeys {
    const keys = this.keysOfScripts.get(this.player.script);
    if (!keys) throw new Error("the script was opened without its keys");
    return keys;
  }

  private get output(): RenderRequest["output"] {
    return outputWithin(this.job.output, this.job.script.options.range);
  }

  /** By default as it enters keys, without this worker's path and threads. */
  private writerFor(track: Video | Audio, range?: FrameRange, target = "", threads = 1): Writer {
    const clip = "frames" in track ? new Clip(track, undefined) : new Clip(undefined, track);
    return mediaWriter(packetFileAt(target), clip, this.output, threads, range);
  }

  private writerTo(target: string, track: Video | Audio, range?: FrameRange): Writer {
    const writer = this.writerFor(track, range, target, this.job.threads);
    for (const warning of writer.warnings ?? []) this.player.script.host.warn(warning);
    return writer;
  }

  private tracksOf({ value }: OpenScript): ReturnType<typeof tracksFor> {
    const { script, output } = this.job;
    return tracksFor(excerpt(requireClip(value), script.options.range, output.zones), output);
  }

  private videoOf(script: OpenScript): Video {
    const { video } = this.tracksOf(script);
    if (!video) throw new OutputError("the clip has no video");
    return video;
  }
}

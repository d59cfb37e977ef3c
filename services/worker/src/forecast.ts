import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { JobOptions } from "@framefarm/contracts/jobs";
import {
  ChunkPlayer,
  Clip,
  excerpt,
  FrameKeys,
  mediaWriter,
  type OpenScript,
  type OutputFormat,
  outputWithin,
  packetFileAt,
  requireClip,
  surveyVideo,
  tracksFor,
  tryEncoders,
} from "@framefarm/core";
import { type FrameRange, planChunks } from "./chunk-plan.ts";
import { isKeyedByScript } from "./job-keys.ts";
import { PROBED_FRAMES } from "./renderer.ts";

export interface Forecast {
  /** The tracks that go into the output. */
  readonly clip: Clip;
  readonly chunks: readonly (FrameRange & { readonly startsScene: boolean })[];
  /** Whether an edit leaves the keys of the chunks that it does not touch. */
  readonly reusableAfterEdits: boolean;
  /** Why each worker would first replay the frames before its chunk. */
  readonly history: string | undefined;
}

/** What a probe would plan for a script that has just been opened on a user's files. It throws what a probe would. */
export function forecast(
  script: OpenScript,
  options: JobOptions & { readonly output: OutputFormat; readonly dataFolder?: string },
  onFrame: (done: number, total: number) => void,
): Forecast {
  const { host } = script;
  const byScript = isKeyedByScript(script);
  const { video, audio } = tracksFor(
    excerpt(requireClip(script.value), options.range, options.output.zones),
    options.output,
  );
  const [clip, output] = [new Clip(video, audio), outputWithin(options.output, options.range)];

  const folder = mkdtempSync(join(tmpdir(), "framefarm-check-"));
  try {
    for (const track of [video && new Clip(video, undefined), audio && new Clip(undefined, audio)]) {
      if (!track) continue;
      const writer = mediaWriter(packetFileAt(join(folder, "trial")), track, output, 1);
      for (const warning of writer.warnings ?? []) host.warn(warning);
      tryEncoders(host.engine, writer);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  if (!video) return { clip, chunks: [], reusableAfterEdits: false, history: undefined };

  const player = new ChunkPlayer(
    () => script,
    () => video,
  );
  player.rehearse(Math.min(PROBED_FRAMES, video.frames));
  // Files enter keys by their content, so the marks are those that a worker finds.
  const keys = new FrameKeys({ assets: new Set(), dataFolder: options.dataFolder });
  let done = 0;
  const survey = byScript ? undefined : surveyVideo(video, keys, host.engine, () => onFrame(++done, video.frames));
  const track = { frames: video.frames, fpsNum: video.fps.num, fpsDen: video.fps.den };
  const chunks = planChunks(track, { ...options, output }, survey).map((chunk) => ({
    ...chunk,
    startsScene: Boolean(survey?.sceneStarts[chunk.firstFrame]),
  }));
  return { clip, chunks, reusableAfterEdits: !byScript, history: player.history };
}

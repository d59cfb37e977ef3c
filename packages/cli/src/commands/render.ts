import { resolve } from "node:path";
import {
  type Clip,
  containerAt,
  excerpt,
  type FrameSpan,
  mediaWriter,
  OutputError,
  outputWithin,
  Profiler,
  pcmWriter,
  rawWriter,
  render as renderClip,
  requireClip,
  type Writer,
  wavWriter,
  y4mWriter,
} from "@framefarm/core";
import { ClipValue } from "@framefarm/script";
import { describeAsJson, describeRenderAsJson } from "../description.ts";
import { interruption, say, UsageError } from "../exit.ts";
import { type ScriptOptions, withLocalScript } from "../local-script.ts";
import {
  asUsage,
  type Encoding,
  type OutputTarget,
  PendingFile,
  parseTarget,
  prepareFolder,
  splitSequence,
} from "../output-target.ts";
import { profileTable } from "../profile-table.ts";
import { Progress } from "../progress.ts";

export interface RenderOptions extends Encoding, ScriptOptions {
  readonly output: readonly string[];
  readonly json?: boolean;
  readonly profile?: boolean;
}

export async function render(file: string, options: RenderOptions): Promise<void> {
  const targets = options.output.map((path) => parseTarget(path, options));
  checkTogether(targets, options);
  const profiler = options.profile ? new Profiler() : undefined;
  await withLocalScript(file, { ...options, profiler }, async ({ value, host: { engine, runTime, warn } }) => {
    const wantsOnlyValue = options.json && !(value instanceof ClipValue);
    if (wantsOnlyValue) process.stdout.write(`${describeAsJson(value)}\n`);
    if (wantsOnlyValue && targets.every(({ kind }) => kind === "null")) return;
    const whole = requireClip(value);
    const clip = asUsage(() => excerpt(whole, options.frames, options.zone));
    const signal = interruption();
    const files: PendingFile[] = [];
    const pending = (path: string): string => {
      const file = new PendingFile(path);
      files.push(file);
      return file.path;
    };
    const progress = new Progress("rendering");
    try {
      const writers = targets.flatMap(
        (target) => writerFor(target, clip, options.frames, engine.threads, pending) ?? [],
      );
      for (const warning of writers.flatMap(({ warnings = [] }) => warnings)) warn(warning);
      const needsPictures = writers.some(({ pictures }) => pictures) || writers.length < targets.length || runTime.used;
      const wanted = needsPictures ? clip : clip.withVideo(undefined);
      const onProgress = (done: number): void =>
        progress.update("rendering", done, wanted.video?.frames ?? 0, "frames");
      await renderClip(engine, wanted, writers, { signal, onProgress });
      for (const file of files) file.commit();
    } finally {
      progress.stop();
      for (const file of files) file.discard();
    }
    const profile = profiler?.take();
    if (profile) say(profileTable(profile, file));
    if (options.json) process.stdout.write(`${describeRenderAsJson(clip, profile)}\n`);
  });
}

function checkTogether(
  targets: readonly OutputTarget[],
  { json, codec, crf, preset, audioCodec, encoderOption, zone }: RenderOptions,
): void {
  if (json && targets.some(({ kind }) => kind === "stdout"))
    throw new UsageError("--json and -o - cannot share standard output");
  if (new Set(targets.map(({ path }) => resolve(path))).size < targets.length)
    throw new UsageError("an output is named twice");
  if (
    (codec ?? crf ?? preset ?? audioCodec ?? encoderOption ?? zone) !== undefined &&
    !targets.some(({ kind }) => kind === "encoded")
  ) {
    throw new UsageError(
      "--encoder-option, --zone, --codec, --crf, --preset and --audio-codec need an .mp4, .mkv, .mov or .webm output",
    );
  }
}

function writerFor(
  target: OutputTarget,
  clip: Clip,
  range: FrameSpan | undefined,
  threads: number,
  pending: (path: string) => string,
): Writer | undefined {
  const { path } = target;
  const track = <Kind extends "video" | "audio">(kind: Kind): NonNullable<Clip[Kind]> => {
    const found = clip[kind];
    if (!found) throw new OutputError(`"${path}" needs ${kind}, and the clip has none`);
    return found;
  };
  switch (target.kind) {
    case "null":
      return undefined;
    case "stdout":
      return y4mWriter({ descriptor: 1 }, track("video"));
    case "y4m":
      return y4mWriter({ path: pending(path) }, track("video"));
    case "raw":
      return rawWriter({ path: pending(path) }, track("video"));
    case "pcm":
      return pcmWriter({ path: pending(path) }, track("audio"));
    case "wav":
      return wavWriter(pending(path), track("audio"));
    case "encoded": {
      const { container } = target.format;
      return mediaWriter(
        containerAt(container === "png" ? sequencePattern(path) : pending(path), container),
        clip,
        outputWithin(target.format, range),
        threads,
      );
    }
  }
}

function sequencePattern(path: string): string {
  prepareFolder(path);
  const { before, digits, after } = splitSequence(path);
  return `${before.replaceAll("%", "%%")}%0${digits}d${after.replaceAll("%", "%%")}`;
}

import { checkEncoderOptions, type EncoderOptions } from "./encoder-options.ts";
import { either, OutputError } from "./output-error.ts";

export { type EncoderOptions, OutputError };

export const MOST_ZONES = 256;
export const CONTAINERS = ["mp4", "mkv", "mov", "webm", "png"] as const;
export const VIDEO_CODECS = ["h264", "hevc", "av1", "vp9", "prores", "ffv1", "png"] as const;
export const AUDIO_CODECS = ["aac", "opus", "flac", "pcm", "none"] as const;

export type Container = (typeof CONTAINERS)[number];
export type VideoCodec = (typeof VIDEO_CODECS)[number];
export type AudioCodec = (typeof AUDIO_CODECS)[number];

/** A combination that can be written, with every default filled in. */
export interface OutputFormat {
  readonly container: Container;
  readonly codec: VideoCodec;
  /** Absent for codecs that have none, as is `preset`. */
  readonly crf?: number;
  readonly preset?: string;
  readonly audioCodec: AudioCodec;
  readonly encoderOptions?: EncoderOptions;
  /** In order, and apart. */
  readonly zones?: Zone[];
}

/** The frames from `start` up to `end`, or to the end of the clip. */
export type FrameSpan = { readonly start: number; readonly end?: number };

/** Frames whose settings replace the output's. */
export type Zone = FrameSpan & Pick<OutputFormat, "crf" | "preset" | "encoderOptions">;

/** Which frames are rendered, and how the farm splits them. */
export interface FrameOptions {
  readonly range?: FrameSpan;
  readonly chunkFrames?: number;
  readonly minChunkFrames?: number;
  readonly maxChunkFrames?: number;
}

/** The first of each list is the container's default. */
const CONTENTS: Record<Container, { video: [VideoCodec, ...VideoCodec[]]; audio: [AudioCodec, ...AudioCodec[]] }> = {
  mp4: { video: ["h264", "hevc", "av1", "vp9"], audio: ["aac", "opus", "flac", "none"] },
  mkv: { video: ["h264", "hevc", "av1", "vp9", "prores", "ffv1"], audio: ["aac", "opus", "flac", "pcm", "none"] },
  mov: { video: ["h264", "hevc", "prores"], audio: ["aac", "pcm", "none"] },
  webm: { video: ["vp9", "av1"], audio: ["opus", "none"] },
  png: { video: ["png"], audio: ["none"] },
};

/** x264's names, fastest first. They serve for AV1 and VP9 too. */
export const SPEED_PRESETS: readonly string[] =
  "ultrafast superfast veryfast faster fast medium slow slower veryslow placebo".split(" ");
export const PRORES_PROFILES: readonly string[] = ["proxy", "lt", "standard", "hq", "4444", "4444xq"];

interface CodecRules {
  readonly container: Container;
  /** Sound to go with it where the container allows, for codecs that are chosen to lose nothing. */
  readonly audioCodec?: AudioCodec;
  readonly crf?: { readonly min: number; readonly max: number; readonly default: number; readonly whole?: true };
  readonly preset?: { readonly names: readonly string[]; readonly default: string };
}

const numbersUpTo = (last: number): string[] => Array.from({ length: last + 1 }, (_, i) => String(i));
const speeds = (...more: string[]): CodecRules["preset"] => ({ names: [...SPEED_PRESETS, ...more], default: "medium" });

const RULES: Record<VideoCodec, CodecRules> = {
  h264: { container: "mp4", crf: { min: 0, max: 51, default: 18 }, preset: speeds() },
  hevc: { container: "mp4", crf: { min: 0, max: 51, default: 20 }, preset: speeds() },
  av1: { container: "mp4", crf: { min: 1, max: 63, default: 28, whole: true }, preset: speeds(...numbersUpTo(12)) },
  vp9: { container: "webm", crf: { min: 0, max: 63, default: 28, whole: true }, preset: speeds(...numbersUpTo(8)) },
  prores: { container: "mov", audioCodec: "pcm", preset: { names: PRORES_PROFILES, default: "hq" } },
  ffv1: { container: "mkv", audioCodec: "flac" },
  png: { container: "png" },
};

/** Fills in defaults, and throws an OutputError that names the cause if the choices do not go together. */
export function resolveOutput(asked: Partial<OutputFormat>): OutputFormat {
  const container = asked.container ?? RULES[asked.codec ?? "h264"].container;
  const { video, audio } = CONTENTS[container];
  const codec = asked.codec ?? video[0];
  if (!video.includes(codec)) {
    const fitting = CONTAINERS.filter((other) => CONTENTS[other].video.includes(codec));
    throw new OutputError(
      `the ${container} container cannot hold ${codec} video: use the codec ${either(video)}, or the container ${either(fitting)}`,
    );
  }
  const rules = RULES[codec];
  const audioCodec = asked.audioCodec ?? rules.audioCodec ?? audio[0];
  if (!audio.includes(audioCodec)) {
    throw new OutputError(`the ${container} container cannot hold ${audioCodec} audio: use ${either(audio)}`);
  }

  const { crf = rules.crf?.default, preset = rules.preset?.default } = asked;
  if (crf !== undefined) {
    if (!rules.crf) throw new OutputError(`${codec} takes no crf`);
    const { min, max, whole } = rules.crf;
    if (!(crf >= min && crf <= max) || (whole && !Number.isInteger(crf))) {
      throw new OutputError(
        `crf for ${codec} must be a ${whole ? "whole " : ""}number from ${min} to ${max} (got ${crf})`,
      );
    }
  }
  if (preset !== undefined) {
    if (!rules.preset) throw new OutputError(`${codec} takes no preset`);
    if (!rules.preset.names.includes(preset)) {
      throw new OutputError(`preset for ${codec} must be ${either(rules.preset.names)} (got "${preset}")`);
    }
  }
  const { encoderOptions, zones = [] } = asked;
  checkEncoderOptions(codec, encoderOptions ?? {}, "file");
  const output = { container, codec, crf, preset, audioCodec, encoderOptions };
  return zones.length > 0 ? { ...output, zones: checkedZones(output, zones) } : output;
}

/** The settings of the frames in a zone. */
export function withZone(output: OutputFormat, zone: Zone): OutputFormat {
  const { crf = output.crf, preset = output.preset } = zone;
  const encoderOptions = { ...output.encoderOptions, ...zone.encoderOptions };
  return { ...output, crf, preset, encoderOptions, zones: undefined };
}

function checkedZones(output: OutputFormat, zones: readonly Zone[]): Zone[] {
  if (!RULES[output.codec].crf) throw new OutputError(`${output.codec} takes no zones: use h264, hevc, av1 or vp9`);
  if (zones.length > MOST_ZONES) throw new OutputError(`an output may have ${MOST_ZONES} zones (got ${zones.length})`);
  const sorted = zones.toSorted((a, b) => a.start - b.start);
  for (const [i, zone] of sorted.entries()) {
    checkSpan("a zone", zone);
    const { crf, preset, encoderOptions = {} } = zone;
    const before = sorted[i - 1];
    try {
      if (before && (before.end ?? Infinity) > zone.start) throw new OutputError(`it overlaps ${describeSpan(before)}`);
      if ((crf ?? preset ?? Object.keys(encoderOptions)[0]) === undefined)
        throw new OutputError("it must set crf, preset or an encoder option");
      checkEncoderOptions(output.codec, encoderOptions, "zone");
      resolveOutput(withZone(output, zone));
    } catch (error) {
      throw error instanceof OutputError
        ? new OutputError(`the zone of ${describeSpan(zone)}: ${error.message}`)
        : error;
    }
  }
  return sorted;
}

/** Throws an OutputError that names the option that no clip could satisfy. */
export function checkFrameOptions({
  range,
  chunkFrames,
  minChunkFrames: min,
  maxChunkFrames: max,
}: FrameOptions): void {
  if (range) checkSpan("the range", range);
  for (const [name, value] of Object.entries({ minChunkFrames: min, maxChunkFrames: max })) {
    if (value === undefined) continue;
    if (value < 1) throw new OutputError(`${name} must be at least 1 (got ${value})`);
    if (chunkFrames !== undefined) throw new OutputError(`chunkFrames fixes the length of chunks: leave out ${name}`);
  }
  if (min !== undefined && max !== undefined && max < 2 * min) {
    throw new OutputError(`maxChunkFrames must be at least twice minChunkFrames, so ${2 * min} (got ${max})`);
  }
}

function checkSpan(what: string, { start, end }: FrameSpan): void {
  if (start < 0) throw new OutputError(`the start of ${what} must be at least 0 (got ${start})`);
  if (end !== undefined && end <= start)
    throw new OutputError(`the end of ${what} must be after its start, ${start} (got ${end})`);
}

export function describeSpan({ start, end }: FrameSpan): string {
  return `frames ${start} to ${end === undefined ? "the end" : end - 1}`;
}

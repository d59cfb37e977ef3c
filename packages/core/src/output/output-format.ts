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
}

/** The output that was asked for cannot be made. Trying again will not help. */
export class OutputError extends Error {
  override readonly name = "OutputError";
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
  return { container, codec, crf, preset, audioCodec };
}

function either(names: readonly string[]): string {
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} or ${names.at(-1)}` : names.join("");
}

import { type OutputFormat, resolveOutput } from "@framefarm/core/output-format";

export type Output = Partial<OutputFormat>;

export const PRESETS = {
  Web: {
    purpose: "Small, and plays everywhere.",
    output: { container: "mp4", codec: "h264", crf: 20, preset: "medium", audioCodec: "aac" },
  },
  Archive: { purpose: "Lossless picture and sound.", output: { container: "mkv", codec: "ffv1", audioCodec: "flac" } },
  Editing: {
    purpose: "Every frame a keyframe, for editors.",
    output: { container: "mov", codec: "prores", preset: "hq", audioCodec: "pcm" },
  },
} as const satisfies Record<string, { purpose: string; output: Output }>;

const FIELDS = ["container", "codec", "crf", "preset", "audioCodec"] as const;

export function presetOf(output: Output): string | undefined {
  const same = (preset: Output): boolean => FIELDS.every((field) => preset[field] === output[field]);
  return Object.entries(PRESETS).find(([, preset]) => same(preset.output))?.[0];
}

/** Why the farm would refuse it. */
export function faultOf(output: Output): string | undefined {
  try {
    resolveOutput(output);
    return undefined;
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}

/** Keeps what still goes with the change, and gives the rest its defaults. A CRF means nothing to another codec. */
export function changed(output: Output, change: Output): OutputFormat {
  let kept = change;
  for (const field of ["codec", "container", "audioCodec", "preset", "crf", "encoderOptions", "zones"] as const) {
    if (field === "crf" && kept.codec !== output.codec) continue;
    const tried = { [field]: output[field], ...kept };
    if (faultOf(tried) === undefined) kept = tried;
  }
  return resolveOutput(kept);
}

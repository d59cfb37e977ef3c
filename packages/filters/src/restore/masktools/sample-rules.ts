import { type Clip, defineFilter, type Filter, operation, videoClip } from "@framefarm/core";
import type { SampleRule } from "@framefarm/native";
import { bool, choice, float, named, optional } from "@framefarm/script";
import { type JobPlane, MaskJob } from "./mask-job.ts";
import { SHARED_PARAMS, STACKABLE_PARAMS } from "./shared-params.ts";

/** What samples above the threshold become, and what the others do. */
const BINARIZE_MODES = [
  "lower",
  "upper",
  "255 0",
  "0 255",
  "0 x",
  "t x",
  "x 0",
  "x t",
  "t 0",
  "0 t",
  "x 255",
  "t 255",
  "255 x",
  "255 t",
] as const;
const TWO_CLIPS = { clip1: videoClip(), clip2: videoClip() };

function combined(job: MaskJob, rule: (plane: JobPlane) => SampleRule): Clip {
  const params = job.perPlane(rule);
  return job.through(operation("combineSamples", () => params));
}

function halfRange({ format }: MaskJob): number {
  return format.bits === 32 ? 0.5 : 2 ** (format.bits - 1);
}

function difference(op: "makeDiff" | "addDiff", summary: string): Filter {
  return defineFilter({
    name: `mt_${op.toLowerCase()}`,
    summary,
    params: { ...TWO_CLIPS, ...STACKABLE_PARAMS },
    create: ({ clip1, clip2, ...args }) => {
      const job = new MaskJob([clip1, clip2], args);
      return combined(job, ({ chroma }) => ({ op, neutral: chroma && job.format.bits === 32 ? 0 : halfRange(job) }));
    },
  });
}

export const sampleFilters: readonly Filter[] = [
  difference("makeDiff", "Subtracts the second clip from the first, and adds half the range."),
  difference("addDiff", "Adds the clips, and subtracts half the range."),
  defineFilter({
    name: "mt_average",
    summary: "The mean of two clips, rounded up.",
    params: { ...TWO_CLIPS, ...STACKABLE_PARAMS },
    create: ({ clip1, clip2, ...args }) => combined(new MaskJob([clip1, clip2], args), () => ({ op: "average" })),
  }),
  defineFilter({
    name: "mt_clamp",
    summary: "Keeps a clip below `bright_limit` + `overshoot`, and above `dark_limit` − `undershoot`.",
    params: {
      clip: videoClip(),
      bright_limit: videoClip(),
      dark_limit: videoClip(),
      overshoot: optional(float(), 0),
      undershoot: optional(float(), 0),
      ...STACKABLE_PARAMS,
    },
    create: ({ clip, bright_limit, dark_limit, overshoot, undershoot, ...args }) => {
      const job = new MaskJob([clip, bright_limit, dark_limit], args);
      return combined(job, () => ({ op: "clamp", over: job.amount(overshoot), under: job.amount(undershoot) }));
    },
  }),
  defineFilter({
    name: "mt_logic",
    summary: "Combines two masks bit by bit, or takes their minimum or maximum after adding `th1` and `th2`.",
    params: {
      ...TWO_CLIPS,
      mode: named(choice(["and", "or", "xor", "andn", "min", "max"])),
      th1: optional(float(), 0),
      th2: optional(float(), 0),
      ...STACKABLE_PARAMS,
    },
    create: ({ clip1, clip2, mode: op, th1, th2, ...args }) => {
      const job = new MaskJob([clip1, clip2], args);
      const offsets = { first: job.signedAmount(th1), second: job.signedAmount(th2) };
      return combined(job, () => (op === "min" || op === "max" ? { op, ...offsets } : { op }));
    },
  }),
  defineFilter({
    name: "mt_invert",
    summary: "Subtracts each sample from the peak.",
    params: { clip: videoClip(), ...SHARED_PARAMS },
    create: ({ clip, ...args }) => combined(new MaskJob([clip], args), () => ({ op: "invert" })),
  }),
  defineFilter({
    name: "mt_binarize",
    summary:
      'Compares samples with a threshold, by default half the range. In a mode such as "t x", those above it become the threshold and the others stay.',
    params: {
      clip: videoClip(),
      threshold: optional(float()),
      upper: optional(bool(), false),
      mode: optional(choice(BINARIZE_MODES)),
      ...STACKABLE_PARAMS,
    },
    create: ({ clip, threshold: given, upper, mode = upper ? "upper" : "lower", ...args }) => {
      const job = new MaskJob([clip], args);
      const threshold = given === undefined ? halfRange(job) : job.amount(given);
      const values = new Map([
        ["0", 0],
        ["t", threshold],
        ["255", job.format.peak],
      ]);
      const words = mode === "lower" ? "255 0" : mode === "upper" ? "0 255" : mode;
      const [above, otherwise] = words.split(" ").map((word) => values.get(word));
      return combined(job, () => ({ op: "binarize", threshold, above, otherwise }));
    },
  }),
];

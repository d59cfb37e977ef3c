import { defineFilter, type FilterCall, operation, sequentialVideo, type VideoClip } from "@framefarm/core";
import { type ArgumentsOf, bool, optional } from "@framefarm/script";
import { level, rgbClip } from "./rgb-params.ts";

const off = optional(bool(), false);
const ignoreParams = { ignore_red: off, ignore_green: off, ignore_blue: off, ignore_alpha: off };
/** In the order of the planes. */
const COMPONENTS = ["green", "blue", "red", "alpha"] as const;

type Tolerances = (name: (typeof COMPONENTS)[number]) => { threshold: number; relative: boolean };

export const vSimilar = defineFilter({
  name: "VSimilar",
  summary: "Holds each RGB pixel from frame to frame, until a component differs from it by the threshold or more.",
  params: { clip: rgbClip, threshold: optional(level, 1), normalize: off, ...ignoreParams },
  create: (args, call) => held(args, true, () => ({ threshold: args.threshold, relative: args.normalize }), call),
});

export const vSimilarByComponent = defineFilter({
  name: "VSimilar",
  summary: "The same with settings for each component. A threshold that is left out is the one before it.",
  params: {
    clip: rgbClip,
    group: optional(bool(), true),
    threshold_red: optional(level, 1),
    threshold_green: optional(level),
    threshold_blue: optional(level),
    threshold_alpha: optional(level),
    normalize_red: off,
    normalize_green: off,
    normalize_blue: off,
    normalize_alpha: off,
    ...ignoreParams,
  },
  create: (args, call) => {
    const { threshold_red: red, threshold_green: green = red } = args;
    const { threshold_blue: blue = green, threshold_alpha: alpha = blue } = args;
    const thresholds = { red, green, blue, alpha };
    return held(
      args,
      args.group,
      (name) => ({ threshold: thresholds[name], relative: args[`normalize_${name}`] }),
      call,
    );
  },
});

function held(
  args: ArgumentsOf<typeof ignoreParams> & { readonly clip: VideoClip },
  grouped: boolean,
  toleranceOf: Tolerances,
  call: FilterCall,
): VideoClip {
  const { video } = args.clip;
  const names = COMPONENTS.slice(0, video.format.planes.length);
  const same = operation("evaluate", () => ({ planes: names.map((_, plane) => ({ copyOf: { input: 0, plane } })) }));
  const next = operation("holdSimilar", () => ({
    grouped,
    planes: names.map((name) => (args[`ignore_${name}`] ? undefined : toleranceOf(name))),
  }));
  return args.clip.withVideo(sequentialVideo("VSimilar", video, { first: same, next, show: same }, call));
}

import {
  defineFilter,
  type Frame,
  type Operation,
  operation,
  Picture,
  type PixelFormat,
  videoClip,
} from "@framefarm/core";
import { bool, Fault, inert, int, optional } from "@framefarm/script";

const XSHARPEN = 6;
const BINARY_MAP = 2;
/** In 8-bit steps. No edge counts as stronger. */
const STRONGEST_EDGE = 255;

function binomialBlur({ planes, peak }: PixelFormat, radius: number): Operation {
  const weights = new Float32Array(2 * radius + 1).fill(1);
  for (let k = 1; k < weights.length; k++) weights[k] = ((weights[k - 1] ?? 1) * (weights.length - k)) / k;
  const passes = [weights.length, 1].map((columns) => ({ weights, columns, divisor: 4 ** radius, bias: 0 }));
  return operation("convolve", () => ({ peak, planes: planes.map((_, plane) => (plane === 0 ? passes : [])) }));
}

function neutralChroma({ planes, bits }: PixelFormat): Operation {
  const neutral = bits === 32 ? 0 : 2 ** (bits - 1);
  const ranges = planes.map(({ chroma }) => (chroma ? { low: neutral, high: neutral } : undefined));
  return operation("clamp", () => ({ planes: ranges }));
}

export const tUnsharp = defineFilter({
  name: "TUnsharp",
  summary:
    "Sharpens luma at edges from `thresholdL` to `thresholdU`. Types: 5-point, 9-point, Teager, cubic, rational, subtract, Xsharpen.",
  params: {
    clip: videoClip(),
    strength: optional(int({ min: 0, max: 512 }), 100),
    thresholdL: optional(int({ min: 0, max: STRONGEST_EDGE }), 2),
    thresholdU: optional(int({ min: 0, max: STRONGEST_EDGE }), 40),
    type: optional(int({ min: 0, max: XSHARPEN }), 0),
    map: optional(int({ min: 0, max: BINARY_MAP }), 0),
    lim: optional(int({ min: 0, max: 256 }), 2),
    radius: optional(int({ min: 1, max: 3 }), 2),
    gui: inert(bool(), "the dashboard's live preview takes its place"),
  },
  create: ({ clip, strength, thresholdL, thresholdU, type, map, lim, radius }) => {
    const { video } = clip;
    const { format } = video;
    if (format.family === "rgb") throw new Fault(`clip must be YUV or greyscale (got ${format.name})`);
    const { bits, peak } = format;
    const step = bits === 32 ? 1 / 255 : 2 ** (bits - 8);
    const blur = binomialBlur(format, radius);
    const sharpen = operation("unsharp", () => ({
      type,
      map,
      gain: type === XSHARPEN ? Math.min(strength / 256, 1) : strength / 100,
      weakest: thresholdL * step,
      strongest: thresholdU === STRONGEST_EDGE ? peak : thresholdU * step,
      limit: lim * step,
      step,
      peak,
    }));
    const frame = (n: number): Frame => {
      const { picture, props } = video.frame(n);
      return { picture: new Picture(sharpen, [picture, new Picture(blur, [picture])]), props };
    };
    const sharpened = video.with({ frame });
    return clip.withVideo(map === BINARY_MAP ? sharpened.through(neutralChroma(format)) : sharpened);
  },
});

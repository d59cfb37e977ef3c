import { ColorRange, defineFilter, intProp, type Operation, operation, type Video, videoClip } from "@framefarm/core";
import { Fault, optional, string } from "@framefarm/script";
import { sampleRange, studioLevel } from "./sample-range.ts";

interface Weights {
  readonly red: number;
  readonly blue: number;
}

const WEIGHTS: readonly (Weights & { readonly names: readonly string[] })[] = [
  { red: 0.299, blue: 0.114, names: ["", "auto", "unspec", "rec601", "pc.601", "pc601", "601", "170m", "470bg"] },
  { red: 0.2126, blue: 0.0722, names: ["rec709", "pc.709", "pc709", "709"] },
  { red: 0.2627, blue: 0.0593, names: ["rec2020", "pc.2020", "pc2020", "2020", "2020ncl", "2020cl"] },
  { red: 0.3, blue: 0.11, names: ["fcc", "470m"] },
  { red: 0.212, blue: 0.087, names: ["240m"] },
  { red: 1 / 3, blue: 1 / 3, names: ["average"] },
  { red: 0, blue: 0, names: ["rgb"] },
];

/** `limited` is undefined where the result keeps the clip's range. */
function parseMatrix(matrix: string): Weights & { readonly limited: boolean | undefined } {
  const [, name = "?", range = ""] = /^([^:]*)(?::(|auto|same|f|full|l|limited))?$/.exec(matrix.toLowerCase()) ?? [];
  const weights = WEIGHTS.find(({ names }) => names.includes(name));
  const stated = /^[fl]/.test(range);
  if (!weights || (stated && /^(rec|pc|average)/.test(name))) {
    throw new Fault(
      `matrix must be Rec601, Rec709, Rec2020, PC.601, PC.709, PC.2020 or Average; or 601, 709, 2020, 240m or fcc, with :full, :limited or :same if wanted (got "${matrix}")`,
    );
  }
  return { ...weights, limited: stated ? range.startsWith("l") : name.startsWith("rec") || undefined };
}

function greyRgb({ format, firstProps }: Video, matrix: string): Operation {
  const wasLimited = intProp(firstProps, "_ColorRange") === ColorRange.limited;
  const { red, blue, limited = wasLimited } = parseMatrix(matrix);
  const [from, to] = [sampleRange(format, false, wasLimited), sampleRange(format, false, limited)];
  const gain = (to.high - to.low) / (from.high - from.low);
  return operation("grey", () => ({
    peak: format.peak,
    weights: [1 - red - blue, blue, red].map((weight) => weight * gain),
    bias: to.low - from.low * gain + (format.bits === 32 ? 0 : 0.5),
  }));
}

export const greyscale = ["Greyscale", "Grayscale"].map((name) =>
  defineFilter({
    name,
    summary:
      "Removes the colour and keeps the format. For RGB, `matrix` gives the weights; Rec names give limited range.",
    params: { clip: videoClip(), matrix: optional(string()) },
    create: ({ clip, matrix }) => {
      const { video } = clip;
      const { format } = video;
      if (format.family === "gray") return clip;
      if (format.family === "rgb") return clip.withVideo(video.through(greyRgb(video, matrix ?? "")));
      if (matrix !== undefined) throw new Fault(`matrix is for RGB only (got ${format.name}); leave it out`);
      const neutral = studioLevel(format, true, 128);
      const planes = format.planes.map(({ chroma }) => (chroma ? { low: neutral, high: neutral } : undefined));
      return clip.withVideo(video.through(operation("clamp", () => ({ planes }))));
    },
  }),
);

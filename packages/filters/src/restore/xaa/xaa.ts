import {
  checkChromaGrid,
  defineFilter,
  type FilterCall,
  operation,
  type PlaneLayout,
  type Video,
  videoClip,
} from "@framefarm/core";
import {
  type ArgumentsOf,
  any,
  bool,
  Fault,
  float,
  inert,
  int,
  isNumeric,
  optional,
  place,
  refine,
  string,
  toNumber,
  typeName,
} from "@framefarm/script";
import { callFilter, type NamedArguments } from "../../call-filter.ts";
import { formatLike } from "../../convert/format-like.ts";
import { assemble, neutralLevel } from "../../planes/assemble.ts";
import { type Impulse, triangle } from "../../resize/impulse.ts";
import {
  byEdi,
  byKernel,
  bySangNom,
  EDI_METHODS,
  ENLARGING_NETWORK,
  ediMethodNamed,
  type Interpolator,
} from "./interpolators.ts";
import { kernelNamed } from "./named-kernel.ts";
import { PlaneCoding } from "./plane-coding.ts";
import { FARM_THREADS } from "./resize-x.ts";
import { cplace, fitted, type Sheet, type Size, sheetOf, sizeOn } from "./sheet.ts";
import { edgeFinderNamed } from "./xaa-masks.ts";
import { modeNamed } from "./xaa-mode.ts";
import { antialiased, contraSharpened, type Doubler, scaled, type Toolkit } from "./xaa-steps.ts";

const LUMA: PlaneLayout = { name: "Y", chroma: false, subsampleX: 0, subsampleY: 0 };

function positive(value: number): number {
  if (value > 0 && Number.isFinite(value)) return value;
  throw new Fault(`must be greater than 0 (got ${value})`);
}

const outputSide = refine(int(), (value) => {
  if (value === 0) throw new Fault("must be positive, or negative for the supersampled size (got 0)");
  return value;
});

/** A script's 7.9 is a 32-bit float, which is a little more. */
const contraStrength = refine(
  float(),
  (value) => {
    if (value > Math.fround(7.9)) throw new Fault(`must be at most 7.9 (got ${value})`);
    return value;
  },
  { max: 7.9 },
);

/** An int is a size, and a float a factor. */
const supersampling = refine(any(), (value): bigint | number => {
  if (!isNumeric(value)) throw new Fault(`must be an int or a float (got ${typeName(value)})`);
  const number = positive(toNumber(value));
  return typeof value === "bigint" ? value : number;
});

const params = {
  clip: videoClip(),
  ow: optional(outputSide),
  oh: optional(outputSide),
  ss: optional(refine(float(), positive)),
  ssw: optional(supersampling),
  ssh: optional(supersampling),
  mode: refine(optional(string(), "sr SangNom2"), modeNamed),
  uscl: optional(string()),
  dscl: optional(string(), "Spline36"),
  csharp: optional(int({ min: 0, max: 2 })),
  cstr: optional(contraStrength),
  mask: optional(int({ max: 2 })),
  mtype: optional(string()),
  mthr: optional(refine(float(), positive)),
  chroma: optional(int({ min: 0, max: 2 })),
  cplace,
  nns: optional(int({ min: 0, max: 4 }), 1),
  eedimthr: optional(float(), 0),
  eediA: optional(float({ min: 0, max: 1 }), 0.2),
  eediB: optional(float({ min: 0, max: 1 }), 0.25),
  eediG: optional(float({ min: 0 }), 20),
  lsb_in: optional(bool(), false),
  lsb: optional(bool(), false),
  threads: inert(int(), FARM_THREADS),
};
type Settings = ArgumentsOf<typeof params>;

function supersampledSide(side: number, given: bigint | number): number {
  if (typeof given === "bigint") return Number(given);
  return given === 1 ? side : Math.max(4, 4 * Math.round((side * given) / 4));
}

/** `network` holds the arguments for NNEDI3. */
function interpolatorNamed(
  call: FilterCall,
  args: Settings,
  param: string,
  { type, sclip }: { type: string; sclip: string },
  network: NamedArguments,
): Interpolator {
  const named = (name: string): Interpolator => {
    if (name === "sangnom2") return bySangNom(call);
    const method = ediMethodNamed(name);
    if (method && method !== "eedi3") return byEdi(call, method, method === "eedi2" ? {} : network);
    return byKernel(kernelNamed(`the sclip in ${param}`, name, {}, ["SangNom2", "nnedi3", "nnedi3ocl", "eedi2"]));
  };
  const guide = sclip === "" ? undefined : named(sclip);
  if (type === "eedi3") return byEdi(call, type, { alpha: args.eediA, beta: args.eediB, gamma: args.eediG }, guide);
  if (guide) call.host.warn(`${place(call.at)}: xaa: the sclip in ${param} has no effect, as only eedi3 takes one`);
  return named(type);
}

function upscalerNamed(call: FilterCall, args: Settings, uscl: string): Impulse | Doubler {
  const [, type, sclip = ""] = /^(nnedi3ocl|nnedi3|eedi3|eedi2)[ _+-]*(.*)$/.exec(uscl.toLowerCase()) ?? [];
  if (!type) return kernelNamed("uscl", uscl, {}, EDI_METHODS);
  const interpolate = interpolatorNamed(call, args, "uscl", { type, sclip }, ENLARGING_NETWORK);
  return { interpolate, padding: type !== "eedi3" };
}

/** Halving both chroma planes turns a colour green. */
function tinted(call: FilterCall, chroma: Video, edges: Sheet): Video {
  const { sampleBytes, peak } = chroma.format;
  const halve = operation("affine", () => ({ sampleBytes, peak, planes: [{ before: 0, scale: 0.5, after: 0 }] }));
  return callFilter(call, "mt_merge", [chroma, chroma.through(halve), fitted(edges, chroma, triangle).video]);
}

export const xaa = defineFilter({
  name: "xaa",
  summary:
    'Antialiases by supersampling and interpolating rows and columns anew. `mode` is "[sr|dr|di][h|v|b][passes] type [sclip]", "null" or a preset, which sets the other defaults.',
  params,
  create: (args, call) => {
    const { clip, eedimthr } = args;
    const { antialiasing, defaults } = args.mode;
    const { ss = defaults.ss, uscl = defaults.uscl, mask = defaults.mask, chroma = defaults.chroma } = args;
    const { mtype = defaults.mtype, mthr = defaults.mthr, cstr = defaults.cstr } = args;
    const csharp = cstr === 0 ? 0 : (args.csharp ?? defaults.csharp);
    const { format } = clip.video;
    if (format.family === "rgb" || format.bits > 16)
      throw new Fault(`clip must be YUV or grey with 8 to 16 bits (got ${format.name})`);
    if (args.eediA + args.eediB > 1 + 1e-6)
      throw new Fault(`eediA and eediB must add up to at most 1 (got ${args.eediA} and ${args.eediB})`);

    const coding = new PlaneCoding(call, clip.video, { input: args.lsb_in, output: args.lsb });
    const large: Size = {
      width: supersampledSide(coding.size.width, args.ssw ?? ss),
      height: supersampledSide(coding.size.height, args.ssh ?? ss),
    };
    const { ow = coding.size.width, oh = coding.size.height } = args;
    const size = ow < 0 || oh < 0 ? large : { width: ow, height: oh };
    const checkSize = ({ width, height }: Size, names: string): void => {
      checkChromaGrid(`${names}w`, width, format, "x");
      checkChromaGrid(`${names}h`, height, format, "y");
    };
    if (chroma > 0 || size === large) checkSize(large, "ss");
    checkSize(size, "o");

    const edgesOf = edgeFinderNamed(call, mtype);
    const tools: Toolkit = {
      call,
      up: upscalerNamed(call, args, uscl),
      down: kernelNamed("dscl", args.dscl),
      eediMask: (video) => (eedimthr > 0 ? edgesOf(video, eedimthr) : undefined),
    };
    const interpolate = antialiasing && interpolatorNamed(call, args, "mode", antialiasing, { nns: BigInt(args.nns) });

    const sourceOf = (plane: PlaneLayout): Sheet => sheetOf(coding.read(plane), plane, args.cplace);
    const atOutputSize = (sheet: Sheet): Sheet => scaled(tools, sheet, sizeOn(sheet.plane, size));
    const smoothed = (source: Sheet): Sheet => {
      const supersampled = scaled(tools, source, sizeOn(source.plane, large), !antialiasing);
      if (!antialiasing || !interpolate) return supersampled;
      const smooth = antialiased(tools, supersampled, antialiasing, interpolate);
      if (csharp !== 1) return smooth;
      const { video } = fitted(smooth, supersampled.video, tools.down);
      return { ...supersampled, video: contraSharpened(call, video, supersampled.video, cstr) };
    };
    const resultOf = (plane: PlaneLayout): Video => {
      const source = sourceOf(plane);
      const plain = atOutputSize(source).video;
      const processed = plane.chroma ? chroma > 0 : plane.name === "Y" && (chroma < 2 || format.family === "gray");
      if (!processed) return plain;
      const smooth = atOutputSize(smoothed(source)).video;
      const result = csharp === 2 ? contraSharpened(call, smooth, plain, cstr) : smooth;
      if (mask === 0) return result;
      return callFilter(call, "mt_merge", [...(mask === 1 ? [plain, result] : [result, plain]), edgesOf(plain, mthr)]);
    };
    if (mask >= 0) return clip.withVideo(coding.write(size, resultOf));

    const grey = format.family === "gray";
    const luma = atOutputSize(sourceOf(LUMA));
    const edges = { ...luma, video: edgesOf(luma.video, mthr) };
    const overlayOf = (plane: PlaneLayout): Video => {
      if (plane.name === "Y") return luma.video;
      const plain = grey
        ? assemble(luma.video, {}, () => neutralLevel(luma.video.format, plane))
        : atOutputSize(sourceOf(plane)).video;
      return plane.chroma ? tinted(call, plain, edges) : plain;
    };
    const shown = grey ? formatLike(format, { family: "yuv" }) : format;
    return clip.withVideo(coding.write(size, overlayOf, { format: shown }));
  },
});

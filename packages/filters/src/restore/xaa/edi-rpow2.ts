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
  bool,
  choice,
  Fault,
  float,
  inert,
  int,
  long,
  optional,
  refine,
  string,
} from "@framefarm/script";
import { callFilter, type NamedArguments } from "../../call-filter.ts";
import { spline } from "../../resize/impulse.ts";
import { namedArgumentsIn } from "./argument-text.ts";
import { enlarged } from "./enlarge.ts";
import { byEdi, byKernel, EDI_METHODS, ENLARGING_NETWORK, ediMethodNamed, type Interpolator } from "./interpolators.ts";
import { kernelNamed, TAPS } from "./named-kernel.ts";
import { atDepth, PlaneCoding } from "./plane-coding.ts";
import { FARM_THREADS } from "./resize-x.ts";
import { cplace, fitted, greyPlane, moved, type Sheet, sheetOf, sizeOn } from "./sheet.ts";

const factor = refine(int({ min: 1, max: 1024 }), (value) => {
  if ((value & (value - 1)) !== 0) throw new Fault(`must be a power of 2 (got ${value})`);
  return value;
});

// The interpolators check their own arguments, and have the defaults.
const whole = optional(long());
const real = optional(float());
const flag = optional(bool());

const params = {
  clip: videoClip(),
  rfactorX: optional(factor, 2),
  rfactorY: optional(factor),
  edi: optional(choice(EDI_METHODS), "nnedi3"),
  cshift: optional(string(), ""),
  fwidth: optional(int({ min: 1 })),
  fheight: optional(int({ min: 1 })),
  taps: optional(int(TAPS)),
  a1: real,
  a2: real,
  cplace,
  Y: optional(bool(), true),
  U: optional(bool(), true),
  V: optional(bool(), true),
  lsb: optional(bool(), false),
  bordfix: flag,
  c420fix: flag,
  nsize: optional(long(), ENLARGING_NETWORK.nsize),
  nns: optional(long(), ENLARGING_NETWORK.nns),
  qual: whole,
  etype: whole,
  pscrn: whole,
  threads: inert(int(), FARM_THREADS),
  opt: inert(int(), "every CPU gives the same result"),
  fapprox: whole,
  alpha: real,
  beta: real,
  gamma: real,
  nrad: whole,
  mdis: whole,
  hp: flag,
  ucubic: flag,
  cost3: flag,
  vcheck: whole,
  vthresh0: real,
  vthresh1: real,
  vthresh2: real,
  sclip: optional(string(), ""),
  sclip_params: optional(refine(string(), namedArgumentsIn)),
  mclip: optional(videoClip()),
  mthresh: whole,
  lthresh: whole,
  vthresh: whole,
  estr: whole,
  dstr: whole,
  maxd: whole,
  map: whole,
  nt: whole,
  pp: whole,
  mt: inert(bool(), FARM_THREADS),
  mt_params: inert(string(), FARM_THREADS),
  lsb_out: flag,
  nnrep: optional(int({ min: 0, max: 1 }), 0),
  YV12cfix: optional(bool(), true),
};
type Settings = ArgumentsOf<typeof params>;

const OPTIONS = {
  nnedi3: ["nsize", "nns", "qual", "etype", "pscrn", "fapprox"],
  nnedi3ocl: ["nsize", "nns", "qual", "etype"],
  eedi3: [
    "alpha",
    "beta",
    "gamma",
    "nrad",
    "mdis",
    "hp",
    "ucubic",
    "cost3",
    "vcheck",
    "vthresh0",
    "vthresh1",
    "vthresh2",
  ],
  eedi2: ["mthresh", "lthresh", "vthresh", "estr", "dstr", "maxd", "map", "nt", "pp"],
} as const;

function guideOf({ sclip, sclip_params: given }: Settings, call: FilterCall): Interpolator | undefined {
  if (sclip === "") return undefined;
  const method = ediMethodNamed(sclip);
  if (method && method !== "eedi3") return byEdi(call, method, given ?? (method === "eedi2" ? {} : ENLARGING_NETWORK));
  const { taps, a1, a2, ...others }: NamedArguments = given ?? {};
  const [stray] = Object.keys(others);
  if (stray) throw new Fault(`sclip_params may only set taps, a1 and a2 for a kernel (got ${stray})`);
  const number = (value: unknown): number | undefined => (value === undefined ? undefined : Number(value));
  const shape = { taps: number(taps), a1: number(a1), a2: number(a2) };
  return byKernel(kernelNamed("sclip", sclip, shape, ["nnedi3", "nnedi3ocl", "eedi2"]));
}

function interpolatorOf(args: Settings, call: FilterCall): Interpolator {
  const options = Object.fromEntries(OPTIONS[args.edi].map((name) => [name, args[name]]));
  const guide = guideOf(args, call);
  if (!(guide && args.nnrep > 0 && args.edi === "eedi3" && ediMethodNamed(args.sclip) === "nnedi3"))
    return byEdi(call, args.edi, options, guide);
  return (sheet, rows) => {
    const guided = guide(sheet, rows);
    return callFilter(call, "Repair", [byEdi(call, "eedi3", options, () => guided)(sheet, rows), guided, 9n]);
  };
}

/** The mask's plane of the same name, or else its luma. */
function maskFor(mask: Video, source: Video, plane: PlaneLayout): Video {
  const own = mask.format.planes.find(({ name }) => name === plane.name) ?? mask.format.planes[0];
  const grey = own && mask.format.family !== "rgb" ? greyPlane(mask, own) : undefined;
  const { width, height } = sizeOn(plane, source);
  if (grey?.width === width && grey.height === height) return atDepth(grey, source.format.bits, true);
  const describe = (video: Video): string => `${video.width}x${video.height} ${video.format.name}`;
  throw new Fault(`mclip must be YUV with the size and subsampling of ${describe(source)} (got ${describe(mask)})`);
}

/** Float chroma lies around 0, but the interpolators take a grey track to lie from 0 to 1. */
function lifted(video: Video, plane: PlaneLayout, by: number): Video {
  if (!plane.chroma || video.format.bits < 32) return video;
  return video.through(
    operation("affine", () => ({ sampleBytes: 4, peak: 1, planes: [{ before: by, scale: 1, after: 0 }] })),
  );
}

export const ediRpow2 = defineFilter({
  name: "edi_rpow2",
  summary:
    "Enlarges by powers of 2 with NNEDI3, EEDI3 or EEDI2. `cshift` names a ResizeX kernel that centres the result and scales it to `fwidth` by `fheight`.",
  params,
  create: (args, call) => {
    const { clip, rfactorX: factorX, rfactorY: factorY = factorX, lsb, lsb_out: stacked = lsb, mclip } = args;
    const { video } = clip;
    const { format } = video;
    const impulse = args.cshift === "" ? undefined : kernelNamed("cshift", args.cshift, args);
    const size = {
      width: (impulse && args.fwidth) ?? video.width * factorX,
      height: (impulse && args.fheight) ?? video.height * factorY,
    };
    checkChromaGrid("fwidth", size.width, format, "x");
    checkChromaGrid("fheight", size.height, format, "y");
    const coding = new PlaneCoding(call, video, { input: false, output: stacked, deep: lsb });
    const how = {
      interpolate: interpolatorOf(args, call),
      factorX,
      factorY,
      padding: args.bordfix ?? (args.edi !== "eedi3" || args.nnrep > 0),
      keepLeft: format.subsampleX > 0,
    };

    const placed = (sheet: Sheet): Video => {
      const { plane } = sheet;
      if (impulse) return fitted(sheet, sizeOn(plane, size), impulse).video;
      if (plane.subsampleY === 0 || factorY === 1 || !(args.c420fix ?? args.YV12cfix)) return sheet.video;
      // Luma is left half a row too high, so chroma is moved to lie as much too high.
      const withLuma = { ...sheet, x: { ...sheet.x, start: 0 }, y: moved(sheet.y, 0.5 / 2 ** plane.subsampleY) };
      return fitted(withLuma, sheet.video, spline(3)).video;
    };
    const resultOf = (plane: PlaneLayout): Video | undefined => {
      if ((plane.name === "Y" || plane.name === "U" || plane.name === "V") && !args[plane.name]) return undefined;
      const source = sheetOf(lifted(greyPlane(video, plane), plane, 0.5), plane, args.cplace);
      const mask = mclip && args.edi === "eedi3" ? maskFor(mclip.video, video, plane) : undefined;
      const large = enlarged(call, { ...source, mask }, how);
      return placed({ ...large, video: atDepth(lifted(large.video, plane, -0.5), coding.bits) });
    };
    if (!(stacked && format.family === "rgb")) return clip.withVideo(coding.write(size, resultOf));

    // Stacked RGB is three grey frames for each frame.
    const channels = ["R", "G", "B"].flatMap((name) =>
      format.planes.filter((plane) => plane.name === name).map(resultOf),
    );
    return clip.withVideo(
      callFilter(
        call,
        "Interleave",
        channels.map((channel) => channel && coding.encode(channel)),
      ),
    );
  },
});

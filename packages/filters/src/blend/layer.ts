import {
  defineFilter,
  type Frame,
  type Operation,
  operation,
  Picture,
  type PixelFormat,
  type PlaneLayout,
  videoClip,
} from "@framefarm/core";
import type { BlendAim, PlaneBlend, PlaneCorner, RegriddedPlane } from "@framefarm/native";
import { type ArgumentsOf, bool, choice, Fault, float, int, optional } from "@framefarm/script";
import { neutralChroma, requireSameFormat, sampleSteps } from "./mix.ts";
import { baseCorner, coveredRegion, mixOf, overCorner, type Region, regionOnPlane } from "./region.ts";
import { CENTRED, LEFT_SITED, rescaled, type Taps, type Window } from "./regrid.ts";

const params = {
  clip: videoClip(),
  overlay: videoClip(),
  op: optional(choice(["add", "subtract", "lighten", "darken", "fast", "mul"]), "add"),
  level: optional(int(), -1),
  x: optional(int(), 0),
  y: optional(int(), 0),
  threshold: optional(int(), 0),
  use_chroma: optional(bool(), true),
  opacity: optional(float()),
  placement: optional(choice(["mpeg2", "mpeg1"]), "mpeg2"),
};

type Args = ArgumentsOf<typeof params>;

/** Planes that are worked out from one of the two pictures, and reach the blend as a further input. */
class Derived {
  private readonly planes: RegriddedPlane[] = [];
  private readonly known = new Map<string, number>();
  private readonly regrid: Operation;

  constructor(
    private readonly format: PixelFormat,
    private readonly input: number,
    private readonly window: Window,
  ) {
    this.regrid = operation("regrid", () => ({ peak: format.peak, planes: this.planes }));
  }

  /** A full-size plane on the chroma grid. */
  subsampled(plane: number, taps: Taps): PlaneCorner {
    const { format, window } = this;
    return this.add(rescaled(format, plane, window, [-format.subsampleX, -format.subsampleY], taps));
  }

  /** The Rec. 601 luma of RGB, or of its negative. Integer weights are in steps of 2⁻¹⁵, and the sum is truncated. */
  luma(negative = false): PlaneCorner {
    const { format, window } = this;
    const weights = format.bits === 32 ? [0.587, 0.114, 0.299] : [19_234, 3736, 9798].map((part) => part / 2 ** 15);
    const terms = weights.map((weight, plane) => ({ plane, weight: negative ? -weight : weight }));
    return this.add({ ...rescaled(format, 0, window, [0, 0]), terms, bias: negative ? format.peak : 0 });
  }

  of(picture: Picture): Picture {
    return this.planes.length > 0 ? new Picture(this.regrid, [picture]) : picture;
  }

  private add(recipe: RegriddedPlane): PlaneCorner {
    const key = JSON.stringify(recipe);
    const plane = this.known.get(key) ?? this.planes.push(recipe) - 1;
    this.known.set(key, plane);
    return { input: this.input, plane, left: 0, top: 0 };
  }
}

/** From 0 to 1 for floats. For integers it is a level: out of 256 at 8 bits, or out of 257 with alpha. */
function strengthOf({ level, opacity = -1 }: Args, format: PixelFormat): number {
  if (level >= 0 && opacity >= 0) throw new Fault("takes level or opacity, not both");
  if (level >= 0 && format.bits === 32) throw new Fault(`level cannot be used with ${format.name}; use opacity`);
  const share = opacity < 0 ? 1 : Math.min(1, opacity);
  if (format.bits === 32) return share;
  const full = sampleSteps(format) + Number(format.alpha);
  return level >= 0 ? Math.min(level, full) : Math.round(share * full);
}

function aimOf({ op, use_chroma }: Args, format: PixelFormat, plane: PlaneLayout): BlendAim | undefined {
  const none = { base: 0, over: 0, product: 0, offset: 0 };
  if (plane.chroma && !use_chroma) return { ...none, offset: neutralChroma(format) };
  if (op === "mul" && !plane.chroma) return { ...none, product: 1 / sampleSteps(format), whole: true };
  // Grey RGB is inverted as its luma is taken.
  if (op !== "subtract" || (format.family === "rgb" && !use_chroma)) return undefined;
  return { ...none, over: -1, offset: plane.chroma && format.bits === 32 ? 0 : format.peak };
}

function tapsOf({ placement }: Args, format: PixelFormat, plane: PlaneLayout): Taps {
  // YUY2 pairs U with the left luma sample, and V with the right one.
  if (format.packed) return plane.name === "U" ? [0, 1, 0] : [0, 0, 1];
  return placement === "mpeg2" && format.subsampleX === 1 ? LEFT_SITED : CENTRED;
}

function layering(args: Args, region: Region, strength: number): (base: Picture, over: Picture) => Picture {
  const { op, use_chroma, threshold } = args;
  const { format } = args.clip.video;
  const [rgb, steps, floats] = [format.family === "rgb", sampleSteps(format), format.bits === 32];
  const ofBase = new Derived(format, 2, region);
  const ofOver = new Derived(format, 3, { ...region, left: region.overLeft, top: region.overTop });

  const planes = format.planes.map((plane, i): PlaneBlend | undefined => {
    const area = regionOnPlane(region, plane);
    // AviSynth keeps the alpha of YUV and, in the fast mode, of planar RGB.
    if (plane.name === "A" && (!rgb || (op === "fast" && !format.packed))) return undefined;
    if (op === "fast") return mixOf(area, i, 0.5);

    const taps = plane.subsampleX > 0 ? tapsOf(args, format, plane) : undefined;
    const damping = op === "mul" && plane.chroma && !use_chroma ? 0.5 : 1;
    const blend = mixOf(area, i, (damping * (format.alpha ? 1 : strength)) / steps);
    blend.aim = aimOf(args, format, plane);
    if (op === "mul") blend.rounding = 0;
    if (rgb && !use_chroma) blend.over = ofOver.luma(op === "subtract");
    if (format.alpha) {
      const at = taps ? ofOver.subsampled(3, taps) : overCorner(area, 3);
      blend.mask = { at, scale: strength / steps, bias: floats ? 0 : 1 / steps, whole: true };
    }
    if (op === "lighten" || op === "darken") {
      const luma = (derived: Derived, plain: PlaneCorner): PlaneCorner =>
        rgb ? derived.luma() : taps ? derived.subsampled(0, taps) : plain;
      const [a, b] = [luma(ofBase, baseCorner(area, 0)), luma(ofOver, overCorner(area, 0))];
      const [high, low] = op === "lighten" ? [b, a] : [a, b];
      blend.gate = { high, low, threshold: floats ? threshold / 255 : (threshold * steps) / 256 };
    }
    return blend;
  });
  const blend = operation("blend", () => ({ peak: format.peak, planes }));
  return (base, over) => new Picture(blend, [base, over, ofBase.of(base), ofOver.of(over)]);
}

export const layer = defineFilter({
  name: "Layer",
  summary: "Lays a clip of the same pixel type over another, through its alpha if it has one. `fast` averages the two.",
  params,
  create: (args) => {
    const { clip, overlay, op, use_chroma } = args;
    const { video } = clip;
    const { format } = video;
    // RGB24 and RGB48 go with planar RGB of their depth.
    const alike = [format, overlay.video.format].every(({ family, alpha, bits }) => {
      return family === "rgb" && !alpha && bits === format.bits;
    });
    if (!alike) requireSameFormat(video, overlay.video);
    if (!use_chroma && (op === "lighten" || op === "darken" || op === "fast")) {
      throw new Fault(`use_chroma=false needs op "add", "subtract" or "mul" (got "${op}")`);
    }
    const strength = strengthOf(args, format);
    const snap = (offset: number, shift: number): number => Math.floor(offset / 2 ** shift) * 2 ** shift;
    const region = coveredRegion(
      video,
      overlay.video,
      snap(args.x, format.subsampleX),
      snap(args.y, format.subsampleY),
    );
    if (!region) return clip;
    const lay = layering(args, region, strength);
    const frame = (n: number): Frame => {
      const { picture, props } = video.frame(n);
      return { picture: lay(picture, overlay.video.frame(n).picture), props };
    };
    return clip.withVideo(video.with({ frame }));
  },
});

import { defineFilter, type Filter, intProp, type Video, type VideoClip, videoClip } from "@framefarm/core";
import { type ArgumentsOf, bool, choice, float, int, optional } from "@framefarm/script";
import * as impulses from "./impulse.ts";
import { CHROMA_LOCATIONS, type ChromaLocation, resize } from "./resample.ts";

const FARTHEST = { min: -(2 ** 20), max: 2 ** 20 };

const target = { clip: videoClip(), target_width: int({ min: 1 }), target_height: int({ min: 1 }) };
const area = {
  src_left: optional(float(FARTHEST), 0),
  src_top: optional(float(FARTHEST), 0),
  src_width: optional(float(FARTHEST)),
  src_height: optional(float(FARTHEST)),
};
const siting = {
  force: optional(int({ min: 0, max: 3 }), 0),
  keep_center: optional(bool(), true),
  placement: optional(choice(["auto", "", ...CHROMA_LOCATIONS, "mpeg1", "mpeg2", "jpeg"]), "auto"),
};

type Geometry = ArgumentsOf<typeof target & typeof area & typeof siting>;

/** Without a placement or a frame property, chroma is taken to be centred, as before AviSynth+ 3.7.4. */
function chromaLocationOf(video: Video, placement: Geometry["placement"]): ChromaLocation {
  if (video.format.subsampleX === 0 || video.format.packed || placement === "mpeg1" || placement === "jpeg")
    return "center";
  if (placement === "mpeg2") return "left";
  if (placement !== "auto" && placement !== "") return placement;
  return CHROMA_LOCATIONS[intProp(video.firstProps, "_ChromaLocation") ?? -1] ?? "center";
}

function resized(args: Geometry, impulse: impulses.Impulse): VideoClip {
  const { video } = args.clip;
  // As for Crop, a size of 0 or less counts from the far edge.
  const stretch = (start: number, given: number | undefined, was: number, size: number, forceBit: number) => {
    const length = given ?? was;
    return { start, length: length > 0 ? length : was - start + length, size, force: (args.force & forceBit) !== 0 };
  };
  return args.clip.withVideo(
    resize(video, {
      impulse,
      x: stretch(args.src_left, args.src_width, video.width, args.target_width, 1),
      y: stretch(args.src_top, args.src_height, video.height, args.target_height, 2),
      keepCenter: args.keep_center,
      chromaLocation: chromaLocationOf(video, args.placement),
    }),
  );
}

function fixed(name: string, filter: string, impulse: () => impulses.Impulse): Filter {
  const params = { ...target, ...area, ...siting };
  return defineFilter({ name, summary: `Resizes with ${filter}.`, params, create: (args) => resized(args, impulse()) });
}

function withTaps(name: string, filter: string, taps: number, impulse: (taps: number) => impulses.Impulse): Filter {
  const params = { ...target, ...area, taps: optional(int(), taps), ...siting };
  return defineFilter({
    name,
    summary: `Resizes with ${filter}.`,
    params,
    create: (args) => resized(args, impulse(args.taps)),
  });
}

export const resizers: readonly Filter[] = [
  fixed("PointResize", "the nearest sample to the left and above", () => impulses.point),
  fixed("BilinearResize", "a triangle filter", () => impulses.triangle),
  fixed("Lanczos4Resize", "a Lanczos filter of 4 lobes", () => impulses.lanczos(4)),
  fixed("Spline16Resize", "a cubic spline through 4 samples", () => impulses.spline(2)),
  fixed("Spline36Resize", "a cubic spline through 6 samples", () => impulses.spline(3)),
  fixed("Spline64Resize", "a cubic spline through 8 samples", () => impulses.spline(4)),
  withTaps("LanczosResize", "a Lanczos filter", 3, impulses.lanczos),
  withTaps("BlackmanResize", "a Blackman-windowed sinc", 4, impulses.blackman),
  withTaps("SincResize", "a truncated sinc", 4, impulses.plainSinc),
  withTaps("SincLin2Resize", "a sinc whose outer half fades linearly", 15, impulses.fadedSinc),
  defineFilter({
    name: "BicubicResize",
    summary: "Resizes with a Mitchell-Netravali cubic: `b` blurs and `c` rings.",
    params: { ...target, b: optional(float(), 1 / 3), c: optional(float(), 1 / 3), ...area, ...siting },
    create: (args) => resized(args, impulses.cubic(args.b, args.c)),
  }),
  defineFilter({
    name: "GaussResize",
    summary: "Resizes with a Gaussian of sharpness `p`, base `b` and support `s` (0 for automatic).",
    params: {
      ...target,
      ...area,
      p: optional(float(), 30),
      b: optional(float(), 2),
      s: optional(float(), 4),
      ...siting,
    },
    create: (args) => resized(args, impulses.gaussian(args.p, args.b, args.s)),
  }),
  defineFilter({
    name: "SinPowerResize",
    summary: "Shrinks with a powered cosine; a lower `p` is sharper.",
    params: { ...target, ...area, p: optional(float(), 2.5), ...siting },
    create: (args) => resized(args, impulses.sinPower(args.p)),
  }),
  defineFilter({
    name: "UserDefined2Resize",
    summary: "Shrinks with a filter given by its levels one (`b`) and two (`c`) samples from the centre.",
    params: {
      ...target,
      b: optional(float(), 121),
      c: optional(float(), 19),
      s: optional(float(), 2.3),
      ...area,
      ...siting,
    },
    create: (args) => resized(args, impulses.throughLevels(args.b, args.c, args.s)),
  }),
];

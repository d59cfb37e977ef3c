import { defineFilter, type FilterCall, operation, type PlaneLayout, type Video, videoClip } from "@framefarm/core";
import {
  type ArgumentsOf,
  bool,
  Fault,
  float,
  inert,
  int,
  named,
  optional,
  place,
  refine,
  string,
} from "@framefarm/script";
import { upsideDown } from "../../geometry/flip.ts";
import * as impulses from "../../resize/impulse.ts";
import { resample } from "../../resize/resample.ts";
import { scaledProps } from "../../resize/scaled-props.ts";
import { resizeAxis } from "../../resize/weights.ts";
import { boundsOf, type Interpolation, Interpolator } from "./interpolate.ts";
import * as shared from "./nnedi3-params.ts";

/** Each takes `ep0` and `ep1`, as far as it has parameters. */
const RESIZERS: Readonly<Record<string, (ep0?: number, ep1?: number) => impulses.Impulse>> = {
  PointResize: () => impulses.point,
  BilinearResize: () => impulses.triangle,
  BicubicResize: (b = 1 / 3, c = 1 / 3) => impulses.cubic(b, c),
  LanczosResize: (taps = 3) => impulses.lanczos(Math.round(taps)),
  Lanczos4Resize: () => impulses.lanczos(4),
  BlackmanResize: (taps = 4) => impulses.blackman(Math.round(taps)),
  Spline16Resize: () => impulses.spline(2),
  Spline36Resize: () => impulses.spline(3),
  Spline64Resize: () => impulses.spline(4),
  GaussResize: (p = 30, b = 2) => impulses.gaussian(p, b, 4),
  SincResize: (taps = 4) => impulses.plainSinc(Math.round(taps)),
  SincLin2Resize: (taps = 15) => impulses.fadedSinc(Math.round(taps)),
  SinPowerResize: (p = 2.5) => impulses.sinPower(p),
  UserDefined2Resize: (b = 121, c = 19) => impulses.throughLevels(b, c, 2.3),
};

/** ResampleMT's names stand for the same resizers. */
function resizerNamed(written: string): string {
  const plain = written.toLowerCase().replace(/mt$/, "").replace("sinpowresize", "sinpowerresize");
  const name = ["", ...Object.keys(RESIZERS)].find((name) => name.toLowerCase() === plain);
  if (name !== undefined) return name;
  throw new Fault(`must be "" or one of ${Object.keys(RESIZERS).join(", ")} (got "${written}")`);
}

function powerOfTwo(value: number): number {
  if ((value & (value - 1)) === 0) return value;
  throw new Fault(`must be a power of 2 from 2 to 1024 (got ${value})`);
}

const rfactor = refine(int({ min: 2, max: 1024 }), powerOfTwo);
const resizeParams = {
  cshift: optional(refine(string(), resizerNamed), ""),
  fwidth: optional(int({ min: 1 })),
  fheight: optional(int({ min: 1 })),
  ep0: optional(float()),
  ep1: optional(float()),
};

interface Enlargement extends ArgumentsOf<typeof resizeParams>, Interpolation {
  readonly rfactor: number;
  readonly csresize?: boolean;
  readonly mpeg2?: boolean;
}

/**
 * The first doubling puts the picture half a sample up and left, and the later ones keep it there by keeping the other
 * field. With subsampled chroma the left columns are always kept, so that chroma stays on its luma.
 */
function doubled(video: Video, settings: Enlargement, call: FilterCall): Video {
  const interpolator = new Interpolator(video.format, { ...settings, range: 1 }, call);
  let result = video;
  for (let factor = 1; factor < settings.rfactor; factor *= 2) {
    // The networks are not symmetric, and the original turns the picture to the right.
    const wide = interpolator.doubleWidth(upsideDown(result), () => factor === 1 || video.format.subsampleX > 0);
    result = interpolator.doubleHeight(upsideDown(wide), () => factor === 1);
  }
  return result.with({ fieldBased: false });
}

function recentred(large: Video, impulse: impulses.Impulse, settings: Enlargement): Video {
  const { format, width, height } = large;
  const { rfactor, fwidth = width, fheight = height, csresize = true, mpeg2 = true } = settings;
  const axis = (sourceSize: number, targetSize: number, start: number) =>
    resizeAxis(impulse, { sourceSize, targetSize, start, length: sourceSize, siting: 0.5 });
  const left = format.subsampleX > 0 ? (1 - rfactor) / 2 : -0.5;
  const cosited = csresize && (mpeg2 || format.subsampleY === 0);
  const axes = ({ subsampleX: x, subsampleY: y }: PlaneLayout) => {
    // Chroma that lies on its leftmost luma must still do so at the final width.
    const siting = cosited ? (0.5 - 0.5 / 2 ** x) * (rfactor - width / fwidth) : 0;
    return {
      horizontal: axis(width >> x, fwidth >> x, left + siting),
      vertical: axis(height >> y, fheight >> y, -0.5),
    };
  };
  const scaled = scaledProps({ length: width, size: fwidth }, { length: height, size: fheight }, false);
  return resample(large, fwidth, fheight, height * fwidth < width * fheight, axes).mapProps(scaled);
}

/** Half a row of 4:2:0 chroma is twice as far as half a row of luma. */
function withChromaOnLuma(large: Video): Video {
  if (large.format.subsampleY === 0) return large;
  return resample(large, large.width, large.height, false, ({ subsampleY: y }) => {
    const size = large.height >> y;
    const span = { sourceSize: size, targetSize: size, start: 0.5 / 2 ** y - 0.5, length: size, siting: 0.5 };
    return y > 0 ? { vertical: resizeAxis(impulses.spline(3), span) } : {};
  });
}

function enlarged(video: Video, settings: Enlargement, call: FilterCall): Video {
  const { cshift, fwidth, fheight, ep0, ep1, range = 1 } = settings;
  const { format } = video;
  const impulse = RESIZERS[cshift]?.(ep0, ep1);
  if (!impulse && [fwidth, fheight, ep0, ep1].some((value) => value !== undefined))
    call.host.warn(`${place(call.at)}: fwidth, fheight, ep0 and ep1 have no effect without cshift`);
  const large = doubled(video, settings, call);
  const result = impulse ? recentred(large, impulse, settings) : withChromaOnLuma(large);
  if (range === 1 || format.bits === 32) return result;
  return result.through(
    operation("clamp", () => ({ planes: format.planes.map((plane) => boundsOf(format, plane, range)) })),
  );
}

export const nnedi3Rpow2 = defineFilter({
  name: "nnedi3_rpow2",
  summary: "Enlarges by a power of 2 with nnedi3. The resizer `cshift` then centres the picture, at the final size.",
  params: {
    clip: videoClip(),
    rfactor: named(rfactor),
    ...shared.predictorParams(0, 3),
    pscrn: shared.pscrn,
    ...resizeParams,
    ...shared.tuningParams,
    csresize: optional(bool(), true),
    mpeg2: optional(bool(), true),
    ...shared.affinityParams,
    threads_rs: shared.threadCount,
    logicalCores_rs: shared.threadSwitch,
    MaxPhysCore_rs: shared.threadSwitch,
    SetAffinity_rs: shared.threadSwitch,
    sleep: shared.threadSwitch,
    prefetch: shared.threadCount,
    range: shared.range,
    ThreadLevel: shared.threadCount,
    ThreadLevel_rs: shared.threadCount,
  },
  create: ({ clip, ...args }, call) => clip.withVideo(enlarged(clip.video, args, call)),
});

export const nnedi3xRpow2 = defineFilter({
  name: "nnedi3x_rpow2",
  aliases: ["nnedi3ocl_rpow2"],
  summary: "nnedi3_rpow2 by way of nnedi3ocl.",
  params: {
    clip: videoClip(),
    rfactor: optional(rfactor, 2),
    ...shared.predictorParams(0, 3),
    pscrn: inert(int(), "nnedi3ocl has no prescreener"),
    ...resizeParams,
    ...shared.tuningParams,
    Y: shared.planeSwitch,
    U: shared.planeSwitch,
    V: shared.planeSwitch,
  },
  create: ({ clip, ...args }, call) => {
    const planes = shared.switchedPlanes(clip.video.format, args);
    return clip.withVideo(enlarged(clip.video, { ...args, planes, pscrn: 0, device: -1 }, call));
  },
});

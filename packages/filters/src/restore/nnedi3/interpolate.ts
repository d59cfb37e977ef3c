import {
  type FilterCall,
  type Frame,
  type FrameProps,
  type FrameTiming,
  fraction,
  intProp,
  type Operation,
  operation,
  Picture,
  type PixelFormat,
  type PlaneLayout,
  type Video,
  withIntProps,
} from "@framefarm/core";
import type { SampleRange } from "@framefarm/native";
import { Fault } from "@framefarm/script";
import { scaledProps } from "../../resize/scaled-props.ts";
import { scaledRate } from "../../timeline/scaled-rate.ts";
import { chooseNetworks, type NetworkChoice } from "./networks.ts";
import { weightsFile } from "./weights-file.ts";

export interface Interpolation extends NetworkChoice {
  /** By the index of a plane; by default all. The others pass through, or have their lines repeated. */
  readonly planes?: readonly boolean[];
  /** nnedi3's argument; by default the full range. */
  readonly range?: number;
  /** An OpenCL device, or -1 for the default one; by default the CPU. */
  readonly device?: number;
}

/** Whether frame `n` of the input keeps its top field or, at double rate, starts with it. */
export type KeepsTop = (n: number) => boolean;

const TRANSPOSE = operation("transpose", () => ({}));
const SAME = { length: 1, size: 1 };
const DOUBLE = { length: 1, size: 2 };

/** The bounds of a plane's integers, by nnedi3's `range`. */
export function boundsOf({ family, bits, peak }: PixelFormat, plane: PlaneLayout, range: number): SampleRange {
  if (range === 1 || bits === 32 || family === "rgb" || plane.name === "A") return { low: 0, high: peak };
  const chroma = plane.chroma || (family === "gray" && range === 3);
  return { low: 16 << (bits - 8), high: range === 4 ? peak : (chroma ? 240 : 235) << (bits - 8) };
}

const progressive = (props: FrameProps): FrameProps => withIntProps(props, { _FieldBased: 0 });

function halfAsLong(props: FrameProps): FrameProps {
  const [num, den] = [intProp(props, "_DurationNum"), intProp(props, "_DurationDen")];
  if (!(num && den && num > 0 && den > 0)) return props;
  const half = fraction(BigInt(num), 2n * BigInt(den));
  return withIntProps(props, { _DurationNum: half.num, _DurationDen: half.den });
}

function fieldTiming(frames: FrameTiming): FrameTiming {
  return { startOf: (n) => (frames.startOf(Math.floor(n / 2)) + frames.startOf(Math.ceil(n / 2))) / 2 };
}

/** NNEDI3 with one set of networks, for any clips of one format. */
export class Interpolator {
  private readonly replacing: Operation;
  private readonly doubling: Operation;

  constructor(format: PixelFormat, settings: Interpolation, call: Pick<FilterCall, "host" | "folder">) {
    const { range = 1, device } = settings;
    const networks = chooseNetworks(weightsFile(call), settings, format);
    const planes = format.planes.map((plane, i) =>
      (settings.planes?.[i] ?? true) ? boundsOf(format, plane, range) : undefined,
    );
    const kernel = (doubles: boolean): Operation =>
      operation("nnedi", () => ({ sampleBytes: format.sampleBytes, doubles, planes, device, ...networks() }));
    this.replacing = kernel(false);
    this.doubling = kernel(true);
  }

  deinterlace(video: Video, keepsTop: KeepsTop, doubleRate: boolean): Video {
    if (video.height % 2 !== 0) throw new Fault(`height must be even unless dh is true (got ${video.height})`);
    const source = video.mapProps((props) => progressive(doubleRate ? halfAsLong(props) : props));
    const frame = (n: number, top: boolean): Frame => {
      const { picture, props } = source.frame(n);
      return { picture: new Picture(this.replacing, [picture], Number(top)), props };
    };
    if (!doubleRate) return video.with({ frame: (n) => frame(n, keepsTop(n)) });
    return video.with({
      frames: 2 * video.frames,
      fps: scaledRate(video.fps, 2, 1),
      ...(video.timing && { timing: fieldTiming(video.timing) }),
      frame: (n) => frame(n >> 1, keepsTop(n >> 1) === (n % 2 === 0)),
      parity: (n) => video.parity(n >> 1),
    });
  }

  doubleHeight(video: Video, keepsTop: KeepsTop): Video {
    const source = video.mapProps(scaledProps(SAME, DOUBLE, false)).mapProps(progressive);
    const frame = (n: number): Frame => {
      const { picture, props } = source.frame(n);
      return { picture: new Picture(this.doubling, [picture], Number(keepsTop(n))), props };
    };
    return video.with({ height: 2 * video.height, frame });
  }

  /** Kernels take each plane as it is, so subsampled chroma is not resampled on the way. */
  doubleWidth(video: Video, keepsLeft: KeepsTop): Video {
    const source = video.mapProps(scaledProps(DOUBLE, SAME, true));
    const frame = (n: number): Frame => {
      const { picture, props } = source.frame(n);
      const doubled = new Picture(this.doubling, [new Picture(TRANSPOSE, [picture])], Number(keepsLeft(n)));
      return { picture: new Picture(TRANSPOSE, [doubled]), props };
    };
    return video.with({ width: 2 * video.width, frame });
  }
}

export interface Nnedi3Options extends Partial<Interpolation> {
  readonly field?: number;
  readonly dh?: boolean;
}

export const isDoubleRate = (field: number): boolean => field === -2 || field > 1;

export function requireSameRate(field: number, doubling: string): void {
  if (isDoubleRate(field)) throw new Fault(`field must be -1, 0 or 1 with ${doubling} (got ${field})`);
}

/** The filter nnedi3, with its defaults. The options must lie in their ranges. */
export function nnedi3Video(video: Video, options: Nnedi3Options, call: Pick<FilterCall, "host" | "folder">): Video {
  const { field = -1, dh = false, nsize = 6, nns = 1, qual = 1, etype = 0, pscrn = 2 } = options;
  if (dh) requireSameRate(field, "dh");
  const interpolator = new Interpolator(video.format, { ...options, nsize, nns, qual, etype, pscrn }, call);
  const top = field < 0 ? video.parity(0) : field % 2 === 1;
  const result = dh
    ? interpolator.doubleHeight(video, () => top)
    : interpolator.deinterlace(video, () => top, isDoubleRate(field));
  return result.with({ fieldBased: false });
}

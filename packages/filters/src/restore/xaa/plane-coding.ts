import {
  type FilterCall,
  type Operation,
  type PixelFormat,
  type PlaneLayout,
  requirePixelFormat,
  type Video,
} from "@framefarm/core";
import { Fault } from "@framefarm/script";
import { callFilter } from "../../call-filter.ts";
import { type Dither, dither, recode } from "../../convert/depth.ts";
import { assemble, neutralLevel, planeOf } from "../../planes/assemble.ts";
import { scaledProps } from "../../resize/scaled-props.ts";
import { greyPlane, type Size } from "./sheet.ts";

function recoded(video: Video, bits: number, steps: readonly Operation[]): Video {
  const format = requirePixelFormat(`Y${bits}`);
  return steps.reduce((track, step) => track.through(step, { format }), video);
}

/** A grey track at another depth. Samples are shifted, or with `full` stretched so that a mask's peak stays the peak. */
export function atDepth(video: Video, bits: number, full = false): Video {
  return recoded(video, bits, recode(video.format.planes, { bits: video.format.bits, full }, { bits, full }));
}

/** Stacked clips hold 16 bits in 8-bit planes of twice the height, with the high bytes on top. */
export interface Stacking {
  readonly input: boolean;
  readonly output: boolean;
  /** Work at 16 bits even if neither end is stacked. */
  readonly deep?: boolean;
  /** From 16 bits to an output that is not stacked. */
  readonly dither?: Dither | "rounded";
}

/** Takes a clip apart into grey tracks, and puts results together in its format. */
export class PlaneCoding {
  /** Of the picture, which is half as high as a stacked clip. */
  readonly size: Size;
  /** The depth at which to work. */
  readonly bits: number;

  constructor(
    private readonly call: FilterCall,
    private readonly source: Video,
    private readonly stacking: Stacking,
  ) {
    const { format, width, height } = source;
    const deep = stacking.input || stacking.output || stacking.deep;
    if (deep && format.bits !== 8) throw new Fault(`lsb options need a clip of 8 bits (got ${format.name})`);
    const rows = 2 << format.subsampleY;
    if (stacking.input && height % rows !== 0)
      throw new Fault(`lsb_in needs a height that is a multiple of ${rows} for ${format.name} (got ${height})`);
    this.size = { width, height: stacking.input ? height / 2 : height };
    this.bits = deep ? 16 : format.bits;
  }

  read(plane: PlaneLayout): Video {
    const grey = greyPlane(this.source, plane);
    return this.stacking.input ? callFilter(this.call, "ConvertFromStacked", [grey]) : atDepth(grey, this.bits);
  }

  /** A grey track of any depth, as a plane of the output. */
  encode(grey: Video): Video {
    const { output, dither: method = "diffused" } = this.stacking;
    if (output) return callFilter(this.call, "ConvertToStacked", [atDepth(grey, 16)]);
    const { bits } = this.source.format;
    if (grey.format.bits === bits || method === "rounded") return atDepth(grey, bits);
    return recoded(
      grey,
      bits,
      dither(grey.format.planes, { bits: 16, full: false }, { bits, full: false }, method, bits),
    );
  }

  /** `area` of the source has become `size`. A plane that `resultOf` leaves out is grey. */
  write(
    size: Size,
    resultOf: (plane: PlaneLayout) => Video | undefined,
    { area = this.size, format = this.source.format }: { area?: Size; format?: PixelFormat } = {},
  ): Video {
    const { width, height } = size;
    const grey = (plane: PlaneLayout): Video => {
      const level = plane.chroma ? neutralLevel(format, plane) : format.bits === 32 ? 0.5 : 2 ** (format.bits - 1);
      const flat = { width: width >> plane.subsampleX, height: height >> plane.subsampleY };
      return assemble(this.source, { ...flat, format: requirePixelFormat(`Y${format.bits}`) }, () => level);
    };
    const changes = { format, width, height: this.stacking.output ? 2 * height : height };
    const keepsFields = height === this.size.height && height === area.height;
    return assemble(this.source, changes, (plane) =>
      planeOf("clip", this.encode(resultOf(plane) ?? grey(plane)), "Y"),
    ).mapProps(scaledProps({ length: area.width, size: width }, { length: area.height, size: height }, keepsFields));
  }
}

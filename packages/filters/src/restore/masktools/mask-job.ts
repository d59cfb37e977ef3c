import {
  type Clip,
  type Operation,
  operation,
  Picture,
  type PixelFormat,
  type PlaneLayout,
  pixelFormatWith,
  type Video,
  type VideoClip,
} from "@framefarm/core";
import type { PlaneWindow } from "@framefarm/native";
import { Fault } from "@framefarm/script";
import { toSampleValue } from "./param-scale.ts";
import type { SharedArguments } from "./shared-params.ts";

const POSITIONS = { Y: 0, R: 0, U: 1, G: 1, V: 2, B: 2, A: 3 } as const;
const STACK = operation("stackBytes", () => ({}));
const UNSTACK = operation("unstackBytes", () => ({}));

interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** The part of a plane that a filter works on. */
export interface JobPlane extends Box, PlaneLayout {
  readonly index: number;
  /** Among Y U V A, which for RGB mean R G B A. */
  readonly position: number;
  /** What thC and the like apply to. */
  readonly second: boolean;
}

type Action = "process" | { readonly clip: number } | { readonly fill: number };

function unstacked(video: Video): Video {
  const { format, height } = video;
  const deep = format.bits === 8 ? pixelFormatWith({ ...format, bits: 16 }) : undefined;
  if (!deep) throw new Fault(`stacked needs 8-bit clips other than YV411 and YUV9 (got ${format.name})`);
  const step = 2 << format.subsampleY;
  if (height % step !== 0) throw new Fault(`stacked needs a height that is a multiple of ${step} (got ${height})`);
  return video.through(UNSTACK, { format: deep, height: height / 2 });
}

function checkClips(first: Video, videos: readonly Video[]): void {
  for (const { format, width, height } of videos) {
    if (format.packed) throw new Fault(`clips must be planar (got ${format.name})`);
    if (format.bits === first.format.bits && width === first.width && height === first.height) continue;
    throw new Fault(
      `clips must agree in size and bit depth (got ${first.width}x${first.height} ${first.format.name} and ${width}x${height} ${format.name})`,
    );
  }
}

function regionOf({ width, height, format }: Video, { offX, offY, w, h }: SharedArguments): Box {
  if (offX > width) throw new Fault(`offX must be from 0 to ${width} (got ${offX})`);
  if (offY > height) throw new Fault(`offY must be from 0 to ${height} (got ${offY})`);
  // Both ends move down to a whole chroma sample.
  const span = (start: number, size: number, side: number, subsample: number): [number, number] => {
    const end = size < 0 ? side : Math.min(start + size, side);
    return [(start >> subsample) << subsample, ((end >> subsample) - (start >> subsample)) << subsample];
  };
  const [left, across] = span(offX, w, width, format.subsampleX);
  const [top, down] = span(offY, h, height, format.subsampleY);
  return { left, top, width: across, height: down };
}

function boxIn({ left, top, width, height }: Box, { subsampleX: x, subsampleY: y }: PlaneLayout): Box {
  return { left: left >> x, top: top >> y, width: width >> x, height: height >> y };
}

const isEmpty = ({ width, height }: Box): boolean => width === 0 || height === 0;

/** An empty box gives one sample, which nothing uses. */
function windowOn(input: number, plane: number, box: Box): PlaneWindow {
  const { left, top, width, height } = isEmpty(box) ? { left: 0, top: 0, width: 1, height: 1 } : box;
  return { input, plane, left, top, width, height, rowStep: 1 };
}

/**
 * One call of a filter. It does what the shared parameters ask for, so that the filter sees only the region of its
 * clips, unstacked, and only says how to compute planes. All other planes are shared, not copied.
 */
export class MaskJob {
  readonly format: PixelFormat;
  readonly planes: readonly JobPlane[];
  readonly videos: readonly Video[];
  readonly cropped: boolean;
  private readonly clip: VideoClip;
  private readonly first: Video;
  private readonly crops: readonly Operation[];
  private readonly actions: readonly Action[];

  constructor(
    clips: readonly [VideoClip, ...VideoClip[]],
    private readonly args: SharedArguments,
  ) {
    [this.clip] = clips;
    const given = clips.map(({ video }) => video);
    checkClips(this.clip.video, given);
    this.videos = args.stacked ? given.map(unstacked) : given;
    this.first = this.videos[0] ?? this.clip.video;
    this.format = this.first.format;
    const region = regionOf(this.first, args);
    this.cropped = region.width < this.first.width || region.height < this.first.height;
    this.crops = this.videos.map(({ format }) =>
      operation("view", () => ({ planes: format.planes.map((plane, i) => windowOn(0, i, boxIn(region, plane))) })),
    );
    this.planes = this.format.planes.map((plane, index) => {
      const position = POSITIONS[plane.name];
      return { ...plane, ...boxIn(region, plane), index, position, second: position === 1 || position === 2 };
    });
    this.actions = this.planes.map((plane) => this.actionOn(plane));
  }

  /** A threshold or a difference, as `paramscale` says to read it. It may be negative. */
  signedAmount(value: number): number {
    return toSampleValue(value, this.args.paramscale, this.format, {
      full: this.format.family === "rgb",
      chroma: false,
    });
  }

  /** The same, but not negative for integers. The `fallback` is written for 8 bits, whatever `paramscale` says. */
  amount(value: number | undefined, fallback = 0): number {
    const { bits } = this.format;
    if (value === undefined) return toSampleValue(fallback, "i8", this.format, { full: false, chroma: false });
    return Math.max(bits === 32 ? -Infinity : 0, this.signedAmount(value));
  }

  /** Kernel parameters with `settings` for each plane to be processed, which the first `clips` clips must have. */
  perPlane<Settings>(
    settings: (plane: JobPlane) => Settings,
    clips = this.videos.length,
  ): { peak: number; planes: (Settings | undefined)[] } {
    const planes = this.planes.map((plane) => {
      if (this.actions[plane.index] !== "process") return undefined;
      for (let clip = 1; clip < clips; clip++) this.requirePlane(clip, plane);
      return settings(plane);
    });
    return { peak: this.format.peak, planes };
  }

  /** The region of each clip's frame `n`. */
  inputs(n: number): Picture[] {
    return this.videos.map((_, clip) => this.input(clip, n));
  }

  input(clip: number, n: number): Picture {
    const { picture } = (this.videos[clip] ?? this.first).frame(n);
    const crop = this.crops[clip];
    return this.cropped && crop ? new Picture(crop, [picture]) : picture;
  }

  /** The filter's result, if `computation` takes the region of each clip. */
  through(computation: Operation): Clip {
    return this.finish((n) => new Picture(computation, this.inputs(n)));
  }

  /** The filter's result, if the processed planes are the same in all frames and depend on no clip. */
  still(computation: Operation): Clip {
    const picture = new Picture(computation, [this.blank()]);
    return this.assembled(this.assembler(() => picture));
  }

  /** The filter's result. `compute` gives the processed planes and, in place of the others, those of the first clip. */
  finish(compute: (n: number) => Picture): Clip {
    const simple = this.actions.every((action, i) => action === "process" || !this.changes(i));
    return this.assembled(simple ? compute : this.assembler(compute));
  }

  /** Stands in for a frame whose samples nothing reads. */
  private blank(): Picture {
    const planes = this.planes.map(() => ({ width: 1, height: 1, background: 0, rectangles: [] }));
    return new Picture(operation("paint", () => ({ sampleBytes: 1, planes })));
  }

  private assembled(assemble: (n: number) => Picture): Clip {
    const paste = operation("pastePlanes", () => ({
      planes: this.planes.map(({ left, top, index }) => (this.changes(index) ? { left, top } : undefined)),
    }));
    const frame = (n: number) => {
      const original = this.first.frame(n);
      const whole = this.cropped ? new Picture(paste, [original.picture, assemble(n)]) : assemble(n);
      return { picture: this.args.stacked ? new Picture(STACK, [whole]) : whole, props: original.props };
    };
    return this.planes.some(({ index }) => this.changes(index))
      ? this.clip.withVideo(this.clip.video.with({ frame }))
      : this.clip;
  }

  private changes(index: number): boolean {
    const action = this.actions[index];
    return !(typeof action === "object" && "clip" in action && action.clip === 0);
  }

  /** Plans only those pictures that a plane of the result comes from. */
  private assembler(compute: (n: number) => Picture): (n: number) => Picture {
    const { actions, planes, format } = this;
    const sources: ((n: number) => Picture)[] = [];
    const windows = planes.map(({ width, height, index }) => {
      const action = actions[index] ?? "process";
      const box = { left: 0, top: 0, width, height };
      if (action === "process") return windowOn(sources.push(compute) - 1, index, box);
      if ("clip" in action) return windowOn(sources.push((n) => this.input(action.clip, n)) - 1, index, box);
      const flat = { width, height, background: action.fill, rectangles: [] };
      const filled = new Picture(operation("paint", () => ({ sampleBytes: format.sampleBytes, planes: [flat] })));
      return windowOn(sources.push(() => filled) - 1, 0, box);
    });
    const distinct = [...new Set(sources)];
    const view = operation("view", () => ({
      planes: windows.map((window) => ({ ...window, input: distinct.indexOf(sources[window.input] ?? compute) })),
    }));
    return (n) =>
      new Picture(
        view,
        distinct.map((source) => source(n)),
      );
  }

  private actionOn(plane: JobPlane): Action {
    const { Y, U, V, A, chroma, alpha, paramscale, stacked } = this.args;
    const mode = [Y, chroma ?? U, chroma ?? V, alpha ?? A][plane.position] ?? 1;
    if (isEmpty(plane)) return { clip: 0 };
    if (mode < 1) {
      const full = this.format.family === "rgb" || plane.name === "A";
      // MaskTools does not scale the fill value of a stacked clip from 8 bits.
      const scale = stacked && paramscale === "i8" ? "none" : paramscale;
      const fill = toSampleValue(0 - mode, scale, this.format, { full, chroma: plane.chroma });
      return { fill: this.format.bits === 32 ? fill : Math.max(0, fill) };
    }
    if (Math.trunc(mode) === 3) return "process";
    const clip = Math.min(Math.max(0, Math.trunc(mode) - 3), this.videos.length - 1);
    this.requirePlane(clip, plane);
    return { clip };
  }

  private requirePlane(clip: number, { name, index, subsampleX, subsampleY }: JobPlane): void {
    const { format } = this.videos[clip] ?? this.first;
    const plane = format.planes[index];
    if (plane?.name === name && plane.subsampleX === subsampleX && plane.subsampleY === subsampleY) return;
    throw new Fault(`clip ${clip + 1} must have a ${name} plane like that of ${this.format.name} (got ${format.name})`);
  }
}

import { Fault } from "@framefarm/script";
import { currentSite } from "./call-site.ts";
import { type Fraction, sampleAtFrame } from "./fraction.ts";
import { type Frame, type FrameProps, NO_PROPS, type Operation, Picture } from "./frame.ts";
import { FrameMemory } from "./frame-memory.ts";
import { chaining } from "./pixel-chain.ts";
import type { PixelFormat } from "./pixel-format.ts";

export interface VideoInfo {
  readonly format: PixelFormat;
  readonly width: number;
  readonly height: number;
  readonly frames: number;
  readonly fps: Fraction;
  /** Each frame is one field. */
  readonly fieldBased: boolean;
}

/** When the frames of a variable-rate track are shown. */
export interface FrameTiming {
  /** In seconds from frame 0, increasing; the frame count gives the end. */
  startOf(n: number): number;
}

/** Pictures and parities by frame number, with no upper limit. */
export interface Sequence {
  picture(n: number): Picture;
  parity(n: number): boolean;
}

export interface VideoParts extends VideoInfo {
  /** Absent if frames are shown at `fps`. */
  readonly timing?: FrameTiming;
  /** Some frames had times of their own, which a filter could not keep. Outputs warn of it. */
  readonly timingLost?: boolean;
  /** Called with a frame number within the clip. */
  readonly frame: (n: number) => Frame;
  /** Whether frame `n` has its top field first or, in a field-based clip, is a top field. */
  readonly parity: (n: number) => boolean;
  /** What follows the last frame, for `unclamped`. Absent if that frame repeats. */
  readonly beyond?: Sequence;
}

export const VIDEO_LIMITS = { side: 32_768, pixels: 2 ** 28, frames: 2 ** 31 - 1 } as const;

let glancing = false;

/** Whether frames are being planned only for a look at their properties. Run-time filters then leave no trace. */
export function isGlancing(): boolean {
  return glancing;
}

/** The picture track of a clip. Immutable. */
export class Video implements VideoInfo {
  readonly format: PixelFormat;
  readonly width: number;
  readonly height: number;
  readonly frames: number;
  readonly fps: Fraction;
  readonly fieldBased: boolean;
  readonly timing: FrameTiming | undefined;
  readonly timingLost: boolean;
  private readonly site = currentSite();
  private recent: FrameMemory | undefined;
  private glanced: FrameMemory | undefined;
  private first: FrameProps | undefined;

  constructor(private readonly parts: VideoParts) {
    checkVideo(parts);
    this.format = parts.format;
    this.width = parts.width;
    this.height = parts.height;
    this.frames = parts.frames;
    this.fps = parts.fps;
    this.fieldBased = parts.fieldBased;
    this.timing = parts.timing;
    this.timingLost = parts.timingLost ?? false;
  }

  /** Plans frame `n`; numbers outside the clip give its first or last frame. */
  frame(n: number): Frame {
    if (glancing) {
      this.glanced ??= new FrameMemory(this.site);
      return this.glanced.recall(this.clamp(n), this.parts.frame);
    }
    this.recent ??= new FrameMemory(this.site);
    return this.recent.recall(this.clamp(n), this.parts.frame);
  }

  /** The properties of frame `n`, without that counting as a use of the frame. */
  glance(n: number): FrameProps {
    const outer = glancing;
    glancing = true;
    try {
      return this.frames > 0 ? this.frame(n).props : NO_PROPS;
    } finally {
      glancing = outer;
    }
  }

  /** For filters whose settings depend on the properties of the first frame. */
  get firstProps(): FrameProps {
    this.first ??= this.glance(0);
    return this.first;
  }

  parity(n: number): boolean {
    return this.parts.parity(this.clamp(n));
  }

  /**
   * The track as a plugin sees it that asks for frames past the end. In AviSynth+ it is the cache after a filter that
   * clamps the number, and filters that only renumber or relabel frames have none.
   */
  get unclamped(): Sequence {
    const beyond = (n: number): Sequence | undefined => (n >= this.frames ? this.parts.beyond : undefined);
    return {
      picture: (n) => beyond(n)?.picture(n) ?? this.frame(n).picture,
      parity: (n) => beyond(n)?.parity(n) ?? this.parity(n),
    };
  }

  /** Past its end, frame n of the result is frame `source(n)` of `input`. Tracks made from the result clamp again. */
  continuedFrom(input: Video, source: (n: number) => number = (n) => n): Video {
    return this.continuedBy({
      picture: (n) => input.unclamped.picture(source(n)),
      parity: (n) => input.unclamped.parity(source(n)),
    });
  }

  continuedBy(beyond: Sequence): Video {
    return new Video({ ...this.parts, beyond });
  }

  /** When frame `n` is shown, in seconds. From the frame count on, frames follow at `fps`. */
  startOf(n: number): number {
    const { timing, frames, fps } = this;
    const timed = timing ? Math.max(0, Math.min(n, frames)) : 0;
    return (timing?.startOf(timed) ?? 0) + ((n - timed) * fps.den) / fps.num;
  }

  /** The sample at which frame `n` starts, in sound of this rate. */
  sampleAt(n: number, rate: number): number {
    return this.timing ? Math.round(this.startOf(n) * rate) : sampleAtFrame(n, this.fps, rate);
  }

  private clamp(n: number): number {
    return Math.max(0, Math.min(n, this.frames - 1));
  }

  /**
   * What is not changed comes from this track. A new frame count or rate loses the timing, unless `changes` has that
   * key too: `timing: undefined` makes the rate constant on purpose.
   */
  with(changes: Partial<VideoParts>): Video {
    const { frames = this.frames, fps = this.fps } = changes;
    const retimed = frames !== this.frames || fps.num * this.fps.den !== fps.den * this.fps.num;
    const timed =
      "timing" in changes
        ? { timingLost: changes.timing && this.timingLost }
        : retimed && { timing: undefined, timingLost: this.everTimed };
    return new Video({ ...this.parts, frame: (n) => this.frame(n), beyond: undefined, ...timed, ...changes });
  }

  /** Frame n of the result is frame `source(n)` of this track. The timing is lost. */
  remap(frames: number, source: (n: number) => number): Video {
    return this.taken(frames, source, undefined, this.everTimed);
  }

  /** `frames` frames from `first` on, with their timing. All lie within the track. */
  slice(first: number, frames: number): Video {
    const whole = this.timing;
    const origin = whole?.startOf(first) ?? 0;
    const timing = whole && { startOf: (n: number) => whole.startOf(first + n) - origin };
    return this.taken(frames, (n) => first + n, timing, this.timingLost);
  }

  private taken(
    frames: number,
    source: (n: number) => number,
    timing: FrameTiming | undefined,
    timingLost: boolean,
  ): Video {
    const { format, width, height, fps, fieldBased } = this;
    const frame = (n: number): Frame => this.frame(source(n));
    const parity = (n: number): boolean => this.parity(source(n));
    return new Video({ format, width, height, frames, fps, fieldBased, timing, timingLost, frame, parity });
  }

  private get everTimed(): boolean {
    return this.timingLost || this.timing !== undefined;
  }

  /** Runs each frame through a kernel; `changes` describe what comes out. */
  through(operation: Operation, changes: Partial<VideoInfo> = {}): Video {
    const apply = this.format.bits < 32 ? chaining(operation) : (input: Picture) => new Picture(operation, [input]);
    const frame = (n: number): Frame => {
      const { picture, props } = this.frame(n);
      return { picture: apply(picture), props };
    };
    return this.with({ ...changes, frame });
  }

  /** `change` must be pure: frames mostly share one set of properties, and it is called once for each set. */
  mapProps(change: (props: FrameProps) => FrameProps): Video {
    let last: readonly [FrameProps, FrameProps] | undefined;
    const frame = (n: number): Frame => {
      const { picture, props } = this.frame(n);
      if (last?.[0] !== props) last = [props, change(props)];
      return { picture, props: last[1] };
    };
    return this.with({ frame });
  }
}

/** Throws unless `value`, a size or an offset, falls on a whole chroma sample. */
export function checkChromaGrid(what: string, value: number, format: PixelFormat, axis: "x" | "y"): void {
  const step = 1 << (axis === "x" ? format.subsampleX : format.subsampleY);
  if (value % step === 0) return;
  throw new Fault(`${what} must be ${step === 2 ? "even" : `a multiple of ${step}`} for ${format.name} (got ${value})`);
}

function checkVideo({ format, width, height, frames, fps }: VideoInfo): void {
  const { side, pixels } = VIDEO_LIMITS;
  if (!(width >= 1 && height >= 1)) throw new Fault(`a frame must be at least 1x1 (got ${width}x${height})`);
  if (width > side || height > side || width * height > pixels) {
    throw new Fault(`a frame may have ${side} pixels a side and ${pixels} in all (got ${width}x${height})`);
  }
  checkChromaGrid("width", width, format, "x");
  checkChromaGrid("height", height, format, "y");
  if (!(frames >= 0 && frames <= VIDEO_LIMITS.frames)) {
    throw new Fault(`a clip may have 0 to ${VIDEO_LIMITS.frames} frames (got ${frames})`);
  }
  if (![fps.num, fps.den].every((part) => part >= 1 && part < 2 ** 31)) {
    throw new Fault(`the terms of a frame rate must be from 1 to ${2 ** 31 - 1} (got ${fps.num}/${fps.den})`);
  }
}

import { type FrameProps, intProp } from "../frame.ts";
import type { Origin } from "./frame-keys.ts";

/** Decimation and pulldown step unevenly through a source, but by no more than this. */
const LONGEST_EVEN_STEP = 4;

/** Finds where scenes are known to start, from the origins and properties of a track's frames, given in order. */
export class SceneFinder {
  private readonly starts: Uint8Array;
  private last: { readonly origin: Origin; readonly step: number | undefined; readonly ends: boolean } | undefined;
  /** The source's number for the latest keyframe, unless there has been a splice since. */
  private keyframe: number | undefined;
  /** For each source: by their distance from the keyframe before, the frames that show a keyframe. */
  private readonly intervals = new Map<string, Map<number, number[]>>();

  constructor(frames: number) {
    this.starts = new Uint8Array(frames);
  }

  add(n: number, origin: Origin, props: FrameProps): void {
    const { last } = this;
    const step = last?.origin.source === origin.source ? Math.abs(origin.frame - last.origin.frame) : undefined;
    // Where the source changes with every frame, as in Interleave or a sequence of images, that is no splice.
    const spliced =
      last?.step !== undefined && (step === undefined || step > Math.max(LONGEST_EVEN_STEP, 2 * last.step));
    if (spliced || last?.ends || intProp(props, "_SceneChangePrev")) this.starts[n] = 1;
    if (spliced || step === undefined) this.keyframe = undefined;
    if (step !== 0 && props.get("_PictType")?.[0] === "I") this.addKeyframe(n, origin);
    this.last = { origin, step, ends: Boolean(intProp(props, "_SceneChangeNext")) };
  }

  private addKeyframe(n: number, { source, frame }: Origin): void {
    if (this.keyframe !== undefined && this.keyframe !== frame) {
      const interval = Math.abs(frame - this.keyframe);
      const intervals = this.intervals.get(source) ?? new Map<number, number[]>();
      const frames = intervals.get(interval) ?? [];
      frames.push(n);
      this.intervals.set(source, intervals.set(interval, frames));
    }
    this.keyframe = frame;
  }

  /** 1 for each frame that starts a scene. */
  finish(): Uint8Array {
    for (const intervals of this.intervals.values()) {
      // An encoder places keyframes at a regular interval, which is the commonest, and others where it sees a cut.
      const [regular = 1] = [...intervals].sort(([a, at], [b, bt]) => bt.length - at.length || b - a)[0] ?? [];
      for (const [interval, frames] of intervals)
        if (interval % regular !== 0) for (const n of frames) this.starts[n] = 1;
    }
    return this.starts;
  }
}

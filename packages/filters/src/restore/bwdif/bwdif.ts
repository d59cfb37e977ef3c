import {
  defineFilter,
  type Fraction,
  type Frame,
  type FrameProps,
  type FrameTiming,
  fieldOrderOf,
  fraction,
  intProp,
  operation,
  Picture,
  type PixelFormat,
  type Video,
  videoClip,
  withIntProps,
} from "@framefarm/core";
import { bool, Fault, float, inert, int, optional, place, ScriptError } from "@framefarm/script";
import { scaledRate } from "../../timeline/scaled-rate.ts";

const LEAST_HEIGHT = 4;

/** Rounded at each step as the plugin's 32-bit floats are, so that a percentage near a half falls on the same side. */
function thresholdOf(percent: number, { bits, peak }: PixelFormat): number {
  const { fround } = Math;
  const share = fround(fround(fround(percent) * peak) / 100);
  return bits === 32 ? share : Math.floor(fround(share + 0.5));
}

/** As in the plugin, the terms are not reduced: 25/2 doubles to 50/2. */
function multipliedRate(fps: Fraction, times: number): Fraction {
  return fps.num * times < 2 ** 31 ? { num: fps.num * times, den: fps.den } : scaledRate(fps, times, 1);
}

function halvedDuration(props: FrameProps): Record<string, number> {
  const [num = 0, den = 0] = [intProp(props, "_DurationNum"), intProp(props, "_DurationDen")];
  if (num <= 0 || den <= 0) return {};
  const half = fraction(num, 2 * den);
  return { _DurationNum: half.num, _DurationDen: half.den };
}

function fieldTiming(timing: FrameTiming): FrameTiming {
  return { startOf: (n) => (timing.startOf(Math.floor(n / 2)) + timing.startOf(Math.ceil(n / 2))) / 2 };
}

function checkGuesses(guesses: Video, { format, width, height }: Video, frames: number): void {
  if (guesses.format !== format) throw new Fault(`edeint must be ${format.name} (got ${guesses.format.name})`);
  if (guesses.width !== width || guesses.height !== height)
    throw new Fault(`edeint must be ${width}x${height} (got ${guesses.width}x${guesses.height})`);
  if (guesses.frames !== frames) throw new Fault(`edeint must have ${frames} frames (got ${guesses.frames})`);
}

export const bwdif = defineFilter({
  name: "BWDIF",
  summary:
    "Deinterlaces where there is motion. `field` keeps the bottom field (0), the top (1), or the first by parity (-1) or by `_FieldBased` (-3); 2, 3, -2 and -4 start with those at twice the rate.",
  params: {
    clip: videoClip(),
    field: optional(int({ min: -4, max: 3 }), -1),
    edeint: optional(videoClip()),
    opt: inert(int({ min: -1, max: 3 }), "every instruction set gives the same result, and the best is used"),
    thr: optional(float({ min: 0, max: 100 }), 0),
    debug: optional(bool(), false),
    pass: optional(bool(), false),
  },
  create: ({ clip, field, edeint, thr, debug, pass }, { host, at }) => {
    const { video } = clip;
    const { format, height } = video;
    if (format.packed) throw new Fault(`clip must be planar (got ${format.name})`);
    if (height < LEAST_HEIGHT) throw new Fault(`height must be at least ${LEAST_HEIGHT} (got ${height})`);
    const byProperty = field < -2;
    if (pass && !byProperty) host.warn(`${place(at)}: BWDIF: pass has no effect unless field is -3 or -4`);
    const rate = field === -4 || field === -2 || field > 1 ? 2 : 1;
    const frames = rate * video.frames;
    if (edeint) checkGuesses(edeint.video, video, frames);
    const threshold = thresholdOf(thr, format);
    const deinterlace = operation("bwdif", () => ({ threshold, peak: format.peak, showMotion: debug }));

    const parity = (n: number): boolean => (field < 0 ? video.parity(Math.floor(n / rate)) : field % 2 === 1);
    /** Undefined for a frame that passes through. */
    const topFirstBy = (props: FrameProps, source: number): boolean | undefined => {
      const [order, value] = [fieldOrderOf(props), intProp(props, "_FieldBased")];
      if (order) return order === "top";
      if (pass && value !== undefined) return undefined;
      const wanted = `_FieldBased to be 1 or 2, or 0 with pass=true (frame ${source} has ${value ?? "none"})`;
      throw new ScriptError(`BWDIF: field=${field} needs ${wanted}`, at);
    };
    const frame = (n: number): Frame => {
      const source = Math.floor(n / rate);
      // Sources and run-time scripts are asked in the order of time.
      const [previous, current] = [video.frame(source - 1), video.frame(source)];
      // The plugin holds this number within its own length, which at double rate is not the input's.
      const next = video.unclamped.picture(Math.min(source + 1, frames - 1));
      const props = withIntProps(current.props, { _FieldBased: 0, ...(rate === 2 && halvedDuration(current.props)) });
      const topFirst = byProperty ? topFirstBy(current.props, source) : parity(n);
      if (topFirst === undefined) return { picture: current.picture, props };
      const second = n % rate === 1;
      const inputs = [previous.picture, current.picture, next, ...(edeint ? [edeint.video.frame(n).picture] : [])];
      return { picture: new Picture(deinterlace, inputs, Number(topFirst !== second) + 2 * Number(second)), props };
    };
    const timed = rate === 2 && video.timing && { timing: fieldTiming(video.timing) };
    return clip.withVideo(video.with({ frames, fps: multipliedRate(video.fps, rate), ...timed, frame, parity }));
  },
});

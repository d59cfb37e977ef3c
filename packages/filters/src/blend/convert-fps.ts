import {
  type Clip,
  defineFilter,
  type Fraction,
  type Frame,
  fraction,
  type Video,
  type VideoClip,
  videoClip,
} from "@framefarm/core";
import { Fault, int, optional } from "@framefarm/script";
import { floatRate, namedRate } from "../timeline/frame-rate.ts";
import { blendFrames, mixFrames, rowMix } from "./mix.ts";

/** An instant in the source: so far from the start of a frame to that of the next. */
interface Instant {
  readonly frame: number;
  readonly phase: number;
}

interface Retiming {
  readonly frames: number;
  /** New frames for each old one; at a variable rate, on average. */
  readonly ratio: number;
  readonly instantOf: (n: number) => Instant;
}

function retime(video: Video, fps: Fraction): Retiming {
  const [old, fresh] = [BigInt(video.fps.num) * BigInt(fps.den), BigInt(video.fps.den) * BigInt(fps.num)];
  const ratio = Number(fresh) / Number(old);
  if (!video.timing) {
    const instantOf = (n: number): Instant => {
      const ticks = BigInt(n) * old;
      return { frame: Number(ticks / fresh), phase: Number(ticks % fresh) / Number(fresh) };
    };
    return { frames: Number((BigInt(video.frames) * fresh + old / 2n) / old), ratio, instantOf };
  }
  const instantOf = (n: number): Instant => {
    const time = (n * fps.den) / fps.num;
    let [frame, end] = [0, video.frames];
    while (end - frame > 1) {
      const middle = Math.floor((frame + end) / 2);
      if (video.startOf(middle) <= time) frame = middle;
      else end = middle;
    }
    const start = video.startOf(frame);
    return { frame, phase: Math.min(1, (time - start) / (video.startOf(frame + 1) - start)) };
  };
  return { frames: Math.round((video.startOf(video.frames) * fps.num) / fps.den), ratio, instantOf };
}

function blended(video: Video, { frame, phase }: Instant): Frame {
  if (phase < 1 / 16) return video.frame(frame);
  if (phase > 15 / 16) return video.frame(frame + 1);
  return mixFrames(video, video.frame(frame), video.frame(frame + 1), phase);
}

/** As a screen would show it that draws `period` rows in the time of one source frame. */
function switched(video: Video, { frame, phase }: Instant, zone: number, period: number): Frame {
  const half = zone >> 1;
  const next = Math.trunc(period * (1 - phase));
  const unfinished = next + half > period && frame > 0;
  let source = unfinished ? frame - 1 : frame;
  let result = video.frame(source);
  for (let row = unfinished ? next - period : next; row - half < video.height; row += period) {
    const wipe = rowMix(video, (y) => (y >= row + half ? 1 : (y - row + half) / Math.max(1, zone)));
    result = blendFrames(wipe, result, video.frame(++source));
  }
  return result;
}

interface Settings {
  readonly clip: VideoClip;
  readonly zone: number;
  readonly vbi: number;
}

function convert({ clip, zone, vbi }: Settings, fps: Fraction): Clip {
  const { video } = clip;
  const { frames, ratio, instantOf } = retime(video, fps);
  const period = Math.floor((video.height + Math.max(0, Math.min(vbi, video.height))) * ratio + 1e-9);
  if (zone >= 0) {
    if (video.format.name !== "YUY2") throw new Fault(`zone needs YUY2 (got ${video.format.name})`);
    if (period < 1) throw new Fault("the new rate is too low: each source frame must last at least one row");
    if (zone > period) throw new Fault(`zone must be at most ${period} at this rate (got ${zone})`);
  } else if (ratio < 2 / 3) {
    const least = (2 * video.fps.num) / (3 * video.fps.den);
    throw new Fault(
      `the new rate must be at least ${least.toFixed(4)}, two thirds of the old one, unless zone is given`,
    );
  }
  return clip.withVideo(
    video.with({
      frames,
      fps,
      timing: undefined,
      frame: (n) => (zone < 0 ? blended(video, instantOf(n)) : switched(video, instantOf(n), zone, period)),
      parity: (n) => video.parity(0) !== (video.fieldBased && n % 2 === 1),
    }),
  );
}

const name = "ConvertFPS";
const switching = { zone: optional(int(), -1), vbi: optional(int(), 0) };

export const convertFps = [
  defineFilter({
    name,
    summary:
      "Changes the frame rate by mixing frames or, with `zone`, by switching between them over so many rows. `vbi` adds unseen rows.",
    params: { clip: videoClip(), numerator: int({ min: 1 }), denominator: optional(int({ min: 1 }), 1), ...switching },
    create: (args) => convert(args, fraction(args.numerator, args.denominator)),
  }),
  defineFilter({
    name,
    summary: "The same, with the rate as a float.",
    params: { clip: videoClip(), fps: floatRate(), ...switching },
    create: (args) => convert(args, args.fps),
  }),
  defineFilter({
    name,
    summary: "The same, with a named rate.",
    params: { clip: videoClip(), preset: namedRate(), ...switching },
    create: (args) => convert(args, args.preset),
  }),
  defineFilter({
    name,
    summary: "The same, with the rate of another clip.",
    params: { clip: videoClip(), model: videoClip(), ...switching },
    create: (args) => convert(args, args.model.video.fps),
  }),
];

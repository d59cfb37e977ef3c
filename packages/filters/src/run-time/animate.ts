import {
  Clip,
  defineFilter,
  type Filter,
  type FilterCall,
  RunTimeFilter,
  type VideoClip,
  videoClip,
} from "@framefarm/core";
import {
  any,
  Fault,
  type FunctionValue,
  func,
  int,
  isNumeric,
  repeated,
  string,
  toNumber,
  typeName,
  type Value,
} from "@framefarm/script";
import { videoLike } from "./script-clip.ts";

const range = { start_frame: int(), end_frame: int(), filter: string() };
const args = repeated(any(), 0);

interface Animation {
  readonly clip?: Clip;
  readonly start_frame: number;
  readonly end_frame: number;
  readonly filter: string;
  readonly curve?: FunctionValue;
  readonly args: readonly Value[];
}

function madeClip(name: string, value: Value): VideoClip {
  if (value instanceof Clip && value.video) return new Clip(value.video, value.audio);
  throw new Fault(`${name} must return a clip with video (got ${typeName(value)})`);
}

/** Clips, strings and booleans do not move. Integers round to the nearest, with the stage in 32 binary digits. */
function between(from: Value, to: Value, stage: number): Value {
  if (typeof from === "bigint" && typeof to === "bigint") {
    return from + (((to - from) * BigInt(Math.trunc(stage * 2 ** 32)) + 2n ** 31n) >> 32n);
  }
  return isNumeric(from) && isNumeric(to) ? toNumber(from) * (1 - stage) + toNumber(to) * stage : from;
}

function animated(
  { clip, start_frame: first, end_frame: last, filter: name, curve, args }: Animation,
  call: FilterCall,
): Clip {
  if (last <= first) throw new Fault(`end_frame must be after start_frame (got ${first} and ${last})`);
  if (args.length % 2) throw new Fault("needs two lists of arguments of the same length");
  const [before, after] = [args.slice(0, args.length / 2), args.slice(args.length / 2)];
  before.forEach((from, i) => {
    const to = after[i];
    if (from === to || (isNumeric(from) && isNumeric(to)) || (from instanceof Clip && to instanceof Clip)) return;
    throw new Fault(`argument ${i + 1} must be a number in both lists, or the same in both`);
  });

  const filter = new RunTimeFilter("Animate", call);
  const [invoke, bend] = [filter.callable(name), curve && filter.callable(curve)];
  // The function may call others that it is given.
  call.host.runTime.expect((writes) => writes.addReachable(args, false));
  const made = (values: readonly Value[]): VideoClip => madeClip(name, invoke(clip ? [clip, ...values] : values));
  const start = made(before);
  const end = videoLike(start.video, made(after), "the clip at end_frame");
  const video = filter.video(start.video, (n) => {
    if (n <= first || n >= last) return (n <= first ? start.video : end).frame(n);
    const linear = (n - first) / (last - first);
    const stage = bend ? bend([linear]) : linear;
    if (!isNumeric(stage) || !Number.isFinite(toNumber(stage)))
      throw new Fault("the curve must return a finite number");
    return videoLike(
      start.video,
      made(before.map((from, i) => between(from, after[i], toNumber(stage)))),
      "the clip",
    ).frame(n);
  });
  return start.withVideo(video);
}

const name = "Animate";

export const animate: readonly Filter[] = [
  defineFilter({
    name,
    summary:
      "Calls a filter with arguments that move from the first half of `args` to the second, along `curve`, a function of the stage from 0 to 1.",
    params: { clip: videoClip(), ...range, curve: func(), args },
    create: animated,
  }),
  defineFilter({
    name,
    summary: "The same, in a straight line.",
    params: { clip: videoClip(), ...range, args },
    create: animated,
  }),
  defineFilter({
    name,
    summary: "The same along a curve, with any clip among `args`, or `last`.",
    params: { ...range, curve: func(), args },
    create: animated,
  }),
  defineFilter({ name, summary: "The same, in a straight line.", params: { ...range, args }, create: animated }),
];

export const applyRange = defineFilter({
  name: "ApplyRange",
  summary: "Applies a filter to a range of frames, both ends included, and to their sound.",
  params: { clip: videoClip(), ...range, args },
  create: ({ clip, start_frame: first, end_frame: last, filter: name, args }, call) => {
    if (last < first) throw new Fault(`end_frame must not be before start_frame (got ${first} and ${last})`);
    const filtered = madeClip(name, call.environment.invoke(name, [clip, ...args], call.scope.enter(), call));
    const inside = videoLike(clip.video, filtered, `the result of ${name}`);
    const video = inside.with({ frame: (n) => (n >= first && n <= last ? inside : clip.video).frame(n) });
    const [outer, inner] = [clip.audio, filtered.audio];
    if (!outer || !inner || outer === inner) return new Clip(video, inner);
    if (outer.rate !== inner.rate || outer.channels !== inner.channels)
      throw new Fault(`${name} must keep the sound's rate and channels`);
    const [around, within] =
      outer.sampleType === inner.sampleType ? [outer, inner] : [outer.toFloat(), inner.toFloat()];
    const [from, to] = [
      video.sampleAt(Math.max(first, 0), inner.rate),
      video.sampleAt(Math.max(last + 1, 0), inner.rate),
    ];
    const audio = within.with({
      fill: (into, start) => {
        const part = (a: number, b: number) =>
          into.subarray(Math.max(a - start, 0) * inner.channels, Math.max(b - start, 0) * inner.channels);
        around.fill(part(start, from), start);
        within.fill(part(from, to), Math.max(from, start));
        around.fill(part(to, Infinity), Math.max(to, start));
      },
    });
    return new Clip(video, audio);
  },
});

import { type Clip, defineFilter, type FilterCall, RunTimeFilter, type VideoClip, videoClip } from "@framefarm/core";
import { choice, Fault, isNumeric, repeated, string, textOf, toNumber, typeName, type Value } from "@framefarm/script";
import { messagePainter } from "../text/message-clip.ts";
import { local, SCRIPT_FORMS, show } from "./run-time-params.ts";
import { videoLike } from "./script-clip.ts";

const OPERATORS = { "=": 0, "==": 0, equals: 0, ">": 1, greaterthan: 1, "<": -1, lessthan: -1 } as const;
const clips = { testclip: videoClip(), source1: videoClip(), source2: videoClip() };

/** `wanted` is -1, 0 or 1. Unlike the language's operators, it minds letter case, and takes floats within 1e-6 for equal. */
function holds(a: Value, wanted: number, b: Value): boolean {
  if (typeof a === "string" && typeof b === "string") return (a < b ? -1 : Number(a > b)) === wanted;
  const [x, y] = [a, b].map((value) => (typeof value === "boolean" ? BigInt(value) : value));
  if (!isNumeric(x) || !isNumeric(y)) throw new Fault(`cannot compare ${typeName(a)} with ${typeName(b)}`);
  const difference =
    typeof x === "bigint" && typeof y === "bigint"
      ? Number(x - y)
      : Math.fround(toNumber(x)) - Math.fround(toNumber(y));
  return wanted === 0 ? Math.abs(difference) < 1e-6 : Math.sign(difference) === wanted;
}

function either(
  { source1, source2, show }: { source1: VideoClip; source2: VideoClip; show: boolean },
  call: FilterCall,
  prepare: (filter: RunTimeFilter) => (n: number) => Parameters<typeof holds>,
): Clip {
  const [first, second] = [source1.video, videoLike(source1.video, source2, "source2")];
  const filter = new RunTimeFilter("ConditionalFilter", call);
  const comparisonAt = prepare(filter);
  const paint = show ? messagePainter(first, 32, call) : undefined;
  const base = first.with({ frames: Math.max(first.frames, second.frames) });
  return source1.withVideo(
    filter.video(base, (n) => {
      const [left, wanted, right] = comparisonAt(n);
      const result = holds(left, wanted, right);
      const frame = (result ? first : second).frame(n);
      if (!paint) return frame;
      const sides = `Left side Conditional Result:${textOf(left)}\nRight side Conditional Result:${textOf(right)}`;
      return paint(frame, `${sides}\nEvaluate result: ${result ? "TRUE" : "FALSE"}`);
    }),
  );
}

export const conditionalFilter = [
  defineFilter({
    name: "ConditionalFilter",
    summary:
      "Takes each frame from `source1` if two expressions, with `testclip` as `last`, compare so; else from `source2`.",
    params: {
      ...clips,
      expression1: string(),
      operator: choice(["=", "==", "equals", ">", "greaterthan", "<", "lessthan"]),
      expression2: string(),
      show,
      local,
    },
    create: (args, call) =>
      either(args, call, (filter) => {
        const [left, right] = [
          filter.script(args.expression1, args.local),
          filter.script(args.expression2, args.local),
        ];
        return (n) => [left(args.testclip, n), OPERATORS[args.operator], right(args.testclip, n)];
      }),
  }),
  ...SCRIPT_FORMS.map((condition) =>
    defineFilter({
      name: "ConditionalFilter",
      summary: "The same, with one condition.",
      params: { ...clips, condition, show, local },
      create: (args, call) =>
        either(args, call, (filter) => {
          const test = filter.script(args.condition, args.local);
          return (n) => [test(args.testclip, n), 0, true];
        }),
    }),
  ),
];

export const conditionalSelect = SCRIPT_FORMS.map((expression) =>
  defineFilter({
    name: "ConditionalSelect",
    summary: "Takes each frame from the source whose index the expression gives, or from `testclip` if there is none.",
    params: { testclip: videoClip(), expression, sources: repeated(videoClip()), show, local },
    create: ({ testclip, expression, sources, show, local }, call) => {
      const videos = sources.map((source, i) => videoLike(testclip.video, source, `source ${i}`));
      const filter = new RunTimeFilter("ConditionalSelect", call);
      const choose = filter.script(expression, local);
      const paint = show ? messagePainter(testclip.video, 32, call) : undefined;
      const frames = videos.reduce((most, { frames }) => Math.max(most, frames), testclip.video.frames);
      return testclip.withVideo(
        filter.video(testclip.video.with({ frames }), (n) => {
          const index = choose(testclip, n);
          if (typeof index !== "bigint") throw new Fault(`the expression must give an int (got ${typeName(index)})`);
          const frame = (videos[Number(index)] ?? testclip.video).frame(n);
          return paint?.(frame, `Expression Result:${index}`) ?? frame;
        }),
      );
    },
  }),
);

import { runInNewContext } from "node:vm";
import { defineFilter, type FrameProps, type PropValue, videoClip } from "@framefarm/core";
import { bool, Fault, int, optional, repeated, string, textOf } from "@framefarm/script";
import { overlayText } from "./overlay-text.ts";
import { terminalStyle } from "./terminal-style.ts";
import { alignment, colorParams, lookOf, position } from "./text-params.ts";
import { PLAIN_STYLE, TEXT_LIMITS } from "./text-style.ts";

const MEANINGS = new Map<string, Readonly<Record<string, string>>>([
  ["_ColorRange", { 0: "full", 1: "limited" }],
  [
    "_Matrix",
    {
      0: "rgb",
      1: "709",
      2: "unspec",
      4: "470m (fcc)",
      5: "470bg (601)",
      6: "170m",
      7: "240m",
      8: "YCgCo",
      9: "2020ncl (2020)",
      10: "2020cl",
      12: "chromancl",
      13: "chromacl",
      14: "ictcp",
    },
  ],
  [
    "_ChromaLocation",
    { 0: "left (mpeg2)", 1: "center (mpeg1, jpeg)", 2: "top_left", 3: "top", 4: "bottom_left", 5: "bottom" },
  ],
]);
const MATCH_MILLISECONDS = 2000;

export const propShow = defineFilter({
  name: "propShow",
  summary: "Draws the frame's properties, or those in `props`: names, or regular expressions between ^ and $.",
  params: {
    clip: videoClip(),
    size: optional(int({ min: 1, max: TEXT_LIMITS.size }), 16),
    showtype: optional(bool(), false),
    font: optional(string(), "Terminus"),
    ...colorParams(),
    bold: optional(bool(), false),
    x: position,
    y: position,
    align: optional(alignment, 7),
    props: optional(repeated(string())),
  },
  create: (args, call) => {
    const { clip, size, showtype, y, align, props } = args;
    const { video } = clip;
    const x = args.x ?? (align % 3 === 0 ? video.width : undefined);
    const style = terminalStyle({ ...PLAIN_STYLE, ...lookOf(args), size, x, y, align }, video);
    const wanted = props && matcherOf(props);
    return clip.withVideo(
      overlayText(video, (n) => describeProps(video.frame(n).props, showtype, wanted), call, style),
    );
  },
});

export function describeProps(props: FrameProps, withTypes: boolean, wanted?: (name: string) => boolean): string {
  const lines = [...props.keys()]
    .filter((name) => wanted?.(name) ?? true)
    .sort()
    .map((name) => {
      const values = props.get(name) ?? [];
      const [first] = values;
      const list = values.map(describeValue).join(", ");
      const meaning = typeof first === "bigint" ? MEANINGS.get(name)?.[String(first)] : undefined;
      const label = withTypes ? `${name} (${typeLetter(first)})` : name;
      return [label, values.length === 1 ? list : `[${list}]`, ...(meaning ? [meaning] : [])].join(" = ");
    });
  return (wanted || props.size === 0 ? lines : [`Number of keys = ${props.size}`, ...lines]).join("\n");
}

function describeValue(value: PropValue): string {
  return typeof value === "string" ? `"${value}"` : typeof value === "object" ? "<clip>" : textOf(value);
}

function typeLetter(value: PropValue | undefined): string {
  return typeof value === "bigint"
    ? "i"
    : typeof value === "number"
      ? "f"
      : typeof value === "string"
        ? "s"
        : value
          ? "c"
          : "u";
}

function matcherOf(patterns: readonly string[]): (name: string) => boolean {
  const expressions = patterns.filter((pattern) => /^\^.*\$$/.test(pattern)).map(compile);
  const known = new Map(patterns.map((name) => [name, true]));
  return (name) => {
    const wanted = known.get(name) ?? expressions.some((expression) => matches(expression, name));
    known.set(name, wanted);
    return wanted;
  };
}

function compile(pattern: string): RegExp {
  try {
    return new RegExp(`^(?:${pattern})$`);
  } catch {
    throw new Fault(`props must hold names or regular expressions (got "${pattern}")`);
  }
}

/** In a context of its own, as only there can a match that backtracks without end be stopped. */
function matches(expression: RegExp, name: string): boolean {
  try {
    return runInNewContext("expression.test(name)", { expression, name }, { timeout: MATCH_MILLISECONDS }) === true;
  } catch {
    throw new Fault(`propShow: an expression in props takes too long to match "${name}"; simplify it`);
  }
}

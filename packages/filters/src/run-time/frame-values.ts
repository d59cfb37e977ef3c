import { Fault, Single, type Source, toNumber, type Value } from "@framefarm/script";

const FLOAT = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?/i;
const readBoolean = (text: string): Value =>
  /^\s*(true|t|yes|1)(\s|$)/i.test(text) ? true : /^\s*(false|f|no|0)(\s|$)/i.test(text) ? false : undefined;

interface ValueType {
  readonly initial: Value;
  /** Undefined if the text is no such value. */
  readonly read: (text: string) => Value;
  /** For types that can be interpolated. */
  readonly round?: (value: number) => Value;
}

const TYPES = new Map<string, ValueType>([
  [
    "int",
    {
      initial: 0n,
      read: (text) => /^\s*([-+]?\d+)/.exec(text)?.slice(1).map(BigInt)[0],
      round: (value) => BigInt(Math.trunc(value + 0.5)),
    },
  ],
  [
    "float",
    {
      initial: new Single(0),
      read: (text) => (FLOAT.test(text.trim()) ? new Single(Number.parseFloat(text)) : undefined),
      round: (value) => new Single(value),
    },
  ],
  ["bool", { initial: false, read: readBoolean }],
  ["string", { initial: "", read: (text) => text }],
]);

interface Span {
  readonly first: number;
  readonly last: number;
  readonly valueAt: (n: number) => Value;
}

/** Reads ConditionalReader's file format into the value for each frame. A later line overrides an earlier one. */
export function readFrameValues({ name, text }: Source, frames: number): (n: number) => Value {
  let type: ValueType | undefined;
  let offset = 0;
  const spans: Span[] = [];
  for (const [i, line] of text.split(/\r\n?|\n/).entries()) {
    const refuse = (problem: string): never => {
      throw new Fault(`${name}, line ${i + 1}: ${problem}`);
    };
    const [, keyword = "", rest = ""] = /^\s*(\S*)\s?(.*)$/.exec(line.replaceAll("\u001a", "")) ?? [];
    const word = keyword.toLowerCase();
    if (/^([#;%]|$)/.test(word)) continue;
    // Anything may stand before the type.
    if (!type && word === "type")
      type =
        TYPES.get(rest.trim().split(/\s/)[0]?.toLowerCase() ?? "") ??
        refuse("the type must be int, float, bool or string");
    else if (!type) continue;
    else if (word === "offset")
      offset = /^\s*[-+]?\d+/.test(rest) ? Number.parseInt(rest, 10) : refuse("expected a number of frames");
    else spans.push(readSpan(word, rest, type, offset, frames, refuse));
  }
  if (!type) throw new Fault(`${name} has no line that gives the type, such as "Type int"`);

  const { initial } = type;
  const edges = spans.flatMap(({ first, last }) => [first, last + 1]).filter((edge) => edge < frames);
  const spanOfFrame = new Int32Array(edges.reduce((latest, edge) => Math.max(latest, edge), 0) + 1).fill(-1);
  spans.forEach(({ first, last }, i) => {
    if (last >= 0) spanOfFrame.fill(i, Math.max(first, 0), last + 1);
  });
  // Past the table's end nothing starts or stops, so its last entry holds.
  return (n) => spans[spanOfFrame[Math.min(n, spanOfFrame.length - 1)] ?? -1]?.valueAt(n) ?? initial;
}

function readSpan(
  word: string,
  rest: string,
  type: ValueType,
  offset: number,
  frames: number,
  refuse: (problem: string) => never,
): Span {
  const parsed = (text: string): Value => type.read(text) ?? refuse(`"${text.trim()}" is not of the file's type`);
  const constant = (first: number, last: number, text: string): Span => {
    const value = parsed(text);
    return { first: first + offset, last: last + offset, valueAt: () => value };
  };
  if (word === "default") return constant(0, frames - 1, rest);
  if (/^[-+]?\d/.test(word)) return constant(Number.parseInt(word, 10), Number.parseInt(word, 10), rest);

  const [, from, to, values = ""] = /^\s*([-+]?\d+)\s+([-+]?\d+)\s(.*)$/.exec(rest) ?? [];
  if (!/^[ri]/.test(word) || from === undefined)
    return refuse("expected FRAME VALUE, R FIRST LAST VALUE, I FIRST LAST FROM TO, Default or Offset");
  const [first, last] = [Number(from), Number(to)];
  if (first > last) refuse("the first frame is after the last");
  if (word.startsWith("r")) return constant(first, last, values);

  const round = type.round ?? refuse("only int and float values can be interpolated");
  const [start = 0, end = refuse("expected two values")] = values
    .trim()
    .split(/\s+/)
    .slice(0, 2)
    .map((text) => {
      const value = parsed(text);
      return typeof value === "bigint" || value instanceof Single ? toNumber(value) : 0;
    });
  const slope = last > first ? (end - start) / (last - first) : 0;
  return { first: first + offset, last: last + offset, valueAt: (n) => round((n - first - offset) * slope + start) };
}

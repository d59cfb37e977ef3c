export interface Span {
  readonly from: number;
  readonly to: number;
}

export interface Token extends Span {
  readonly kind: "comment" | "string" | "number" | "keyword" | "name" | "symbol" | "newline";
  readonly text: string;
}

export const KEYWORDS: readonly string[] =
  "function return global if else for while break continue try catch true false yes no".split(" ");

const SPACE = /(?:[^\S\r\n]|\u200b)+|\\[^\S\r\n]*(?:\r\n?|\n|$)|[\r\n]\s*\\/y;
const PATTERNS: readonly (readonly [Token["kind"], RegExp])[] = [
  ["newline", /[\r\n]\s*/y],
  ["comment", /#[^\r\n]*|\/\*.*?(?:\*\/|$)|__END__\b.*/isy],
  ["string", /e"""(?:\\.|.)*?(?:"{3,}|$)|""".*?(?:"{3,}|$)|e"(?:\\.|[^"])*"?|"[^"]*"?/sy],
  ["number", /\d+(?:\.\d*)?|\.\d+|\$\w*/y],
  ["name", /[A-Za-z_]\w*/y],
  ["symbol", /[<>=!]=|<>|\+\+|&&|\|\||./suy],
];

/** Unlike the engine's lexer it accepts any text, as a script that is being typed is seldom valid, and keeps comments. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let from = 0; from < text.length; ) {
    SPACE.lastIndex = from;
    if (SPACE.test(text)) {
      from = SPACE.lastIndex;
      continue;
    }
    const [kind, to] = tokenAt(text, from);
    const written = text.slice(from, to);
    const isKeyword = kind === "name" && KEYWORDS.includes(written.toLowerCase());
    tokens.push({ kind: isKeyword ? "keyword" : kind, text: written, from, to });
    from = to;
  }
  return tokens;
}

function tokenAt(text: string, from: number): [Token["kind"], number] {
  if (text.startsWith("[*", from)) return ["comment", nestedCommentEnd(text, from)];
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = from;
    if (pattern.test(text)) return [kind, pattern.lastIndex];
  }
  return ["symbol", from + 1];
}

function nestedCommentEnd(text: string, from: number): number {
  const marks = /\[\*(?!\])|\*\]/g;
  marks.lastIndex = from + 2;
  for (let depth = 1; depth > 0; ) {
    const mark = marks.exec(text);
    if (!mark) return text.length;
    depth += mark[0] === "[*" ? 1 : -1;
  }
  return marks.lastIndex;
}

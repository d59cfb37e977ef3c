import { ScriptError } from "./errors.ts";
import type { Source } from "./source.ts";

export type Token = { readonly offset: number } & (
  | { readonly kind: "name" | "symbol" | "string"; readonly text: string }
  | { readonly kind: "number"; readonly value: bigint | number }
  | { readonly kind: "newline" | "end" }
);

/** Horizontal space, with the no-break and zero-width kinds that come along when a script is copied from a web page. */
const BLANK = String.raw`[ \t\f\v\u00a0\u2000-\u200b\u202f\u3000\ufeff]`;
const LINE_BREAK = String.raw`(?:\r\n?|\n)`;

const BLANKS_OR_COMMENT = new RegExp(String.raw`${BLANK}+|#[^\r\n]*`, "y");
const TRAILING_BACKSLASH = new RegExp(String.raw`\\${BLANK}*(?:${LINE_BREAK}|$)`, "y");
const LINE_BREAKS = new RegExp(String.raw`[\r\n][\r\n${BLANK.slice(1, -1)}]*`, "y");
const NAME = /[A-Za-z_]\w*/y;
const DECIMAL = /\d+(?:\.\d*)?|\.\d+/y;
const HEXADECIMAL = /\$\w*/y;
const SYMBOL = /[<>=!]=|<>|\+\+|&&|\|\||[-+*/%<>=!?:.,(){}[\]]/y;
const CURLY_QUOTE = /[\u2018-\u201f\u2033\u00ab\u00bb\uff02]/;
const END_OF_FILE_MARK = "\u001a";

const ESCAPES: Readonly<Record<string, string>> = {
  n: "\n",
  r: "\r",
  t: "\t",
  a: "\u0007",
  b: "\b",
  f: "\f",
  v: "\v",
  "0": "\0",
  "\\": "\\",
  '"': '"',
  "'": "'",
};

/** Reads tokens on demand, so that what follows `__END__` is never looked at. */
export class Lexer {
  private offset = 0;

  constructor(private readonly source: Source) {}

  next(): Token {
    const lineBreak = this.skipSpace();
    if (lineBreak !== undefined) return { kind: "newline", offset: lineBreak };
    const { offset } = this;
    const { text } = this.source;
    if (offset >= text.length || text[offset] === END_OF_FILE_MARK) return { kind: "end", offset };
    if (text[offset] === '"' || text.startsWith('e"', offset)) return { kind: "string", text: this.string(), offset };

    const name = this.take(NAME);
    if (name?.toUpperCase() === "__END__") {
      this.offset = text.length;
      return { kind: "end", offset };
    }
    if (name) return { kind: "name", text: name, offset };
    const value = this.number();
    if (value !== undefined) return { kind: "number", value, offset };
    const symbol = this.take(SYMBOL);
    if (symbol) return { kind: "symbol", text: symbol, offset };
    throw this.error(strayCharacter(String.fromCodePoint(text.codePointAt(offset) ?? 0)), offset);
  }

  /** Passes space, comments and continued lines. Returns the offset of a line break that ends a statement. */
  private skipSpace(): number | undefined {
    const { text } = this.source;
    for (;;) {
      if (this.take(BLANKS_OR_COMMENT) || this.take(TRAILING_BACKSLASH) || this.blockComment()) continue;
      const start = this.offset;
      if (!this.take(LINE_BREAKS) || text[this.offset] === "{") return undefined;
      if (text[this.offset] !== "\\") return start;
      this.offset++;
    }
  }

  private blockComment(): boolean {
    const { text } = this.source;
    const start = this.offset;
    const mark = text.slice(start, start + 2);
    if (mark === "*/" || mark === "*]") throw this.error(`${mark} closes a comment that was never opened`, start);
    if (mark !== "/*" && mark !== "[*") return false;
    const marks = mark === "/*" ? /\*\//g : /\[\*(?!\])|\*\]/g;
    marks.lastIndex = start + 2;
    for (let depth = 1; depth > 0; ) {
      const found = marks.exec(text);
      if (!found) throw this.error(`this comment is never closed with ${mark === "/*" ? "*/" : "*]"}`, start);
      depth += found[0] === "[*" ? 1 : -1;
    }
    this.offset = marks.lastIndex;
    return true;
  }

  private string(): string {
    const { text } = this.source;
    const start = this.offset;
    const escaped = text[start] === "e";
    const opening = escaped ? start + 1 : start;
    const quote = text.startsWith('"""', opening) ? '"""' : '"';
    let end = opening + quote.length;
    while (end < text.length && !text.startsWith(quote, end)) end += escaped && text[end] === "\\" ? 2 : 1;
    if (end >= text.length) {
      const curly = CURLY_QUOTE.test(text.slice(start)) ? " (a curly quote does not close it)" : "";
      throw this.error(`this string is never closed with ${quote}${curly}`, start);
    }
    // In """a "b"""" the first of the four quotes belongs to the text.
    while (quote.length === 3 && text[end + 3] === '"') end++;
    this.offset = end + quote.length;
    const body = text.slice(opening + quote.length, end).replaceAll("\r\n", "\n");
    if (!escaped) return body;
    const unescaped = body.replace(/\\(.)/g, (whole, letter: string) => ESCAPES[letter] ?? whole);
    // AviSynth's strings end at their first zero byte.
    return unescaped.split("\0", 1)[0] ?? "";
  }

  private number(): bigint | number | undefined {
    const start = this.offset;
    const decimal = this.take(DECIMAL);
    if (decimal) {
      const value = Number(decimal);
      if (!Number.isFinite(value)) throw this.error("this number is too large", start);
      return decimal.includes(".") || BigInt(decimal) >= 2n ** 63n ? value : BigInt(decimal);
    }
    const hexadecimal = this.take(HEXADECIMAL);
    if (!hexadecimal) return undefined;
    const [, digits, long] = /^\$([\da-f]+)(l?)$/i.exec(hexadecimal) ?? [];
    if (!digits) throw this.error("$ must be followed by a hexadecimal number", start);
    // Without the L suffix it is a signed 32-bit number, so colours with a high alpha are negative.
    return BigInt.asIntN(long ? 64 : 32, BigInt(`0x${digits.slice(-16)}`));
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    const found = pattern.exec(this.source.text)?.[0];
    if (found) this.offset += found.length;
    return found;
  }

  private error(message: string, offset: number): ScriptError {
    return new ScriptError(message, { source: this.source, offset });
  }
}

function strayCharacter(character: string): string {
  if (CURLY_QUOTE.test(character)) return `${character} is a curly quote; strings need straight ones (")`;
  if (character === "\\") return "\\ continues a line only at its very end or at the start of the next";
  if (character === "'") return `strings need double quotes ("), not single ones`;
  if (character === "&" || character === "|")
    return `${character} is no operator; did you mean ${character.repeat(2)}?`;
  const code = `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
  return `unexpected character ${/\p{C}/u.test(character) ? code : `${character} (${code})`}`;
}

import { foldName } from "@framefarm/core";
import { Fault } from "@framefarm/script";

const DIRECTIVE = /%([-+ 0]*)(\d*)(?:\.(\d*))?(?:ll?|h)?(.?)/gsu;
const RADIXES: Readonly<Record<string, number>> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16 };
/** No file name is longer. */
const WIDEST = 255;

/** A file name with at most one number in it, written as for C's printf. */
export class NamePattern {
  private readonly before: string = "";
  private readonly after: string = "";
  private readonly number: { flags: string; width: number; precision?: number; letter: string } | undefined;

  /** `extension` is what a %s after the number stands for. */
  constructor(pattern: string, extension?: string) {
    let [text, from] = ["", 0];
    for (const { 0: directive, 1: flags = "", 2: width, 3: digits, 4: letter = "", index } of pattern.matchAll(
      DIRECTIVE,
    )) {
      text += pattern.slice(from, index);
      from = index + directive.length;
      if (directive === "%%") text += "%";
      else if (directive === "%s" && this.number && extension !== undefined) text += extension;
      else if (!(letter in RADIXES))
        throw new Fault(`file may use %d, %x, %o and %% (got "${directive.slice(0, 20)}")`);
      else if (this.number) throw new Fault(`file may show the number only once (got "${pattern}")`);
      else if (Number(width) > WIDEST || Number(digits) > WIDEST)
        throw new Fault(`file may give the number ${WIDEST} characters (got "${directive.slice(0, 20)}")`);
      else {
        this.number = {
          flags,
          width: Number(width),
          precision: digits === undefined ? digits : Number(digits),
          letter,
        };
        [this.before, text] = [text, ""];
      }
    }
    this.after = text + pattern.slice(from);
  }

  get numbered(): boolean {
    return this.number !== undefined;
  }

  nameOf(n: number): string {
    return this.before + this.printed(n) + this.after;
  }

  /** The inverse of `nameOf`, in any letter case. */
  numberOf(name: string): number | undefined {
    const [folded, before, after] = [foldName(name), foldName(this.before), foldName(this.after)];
    if (!this.number || !folded.startsWith(before) || !folded.endsWith(after)) return undefined;
    const middle = folded.slice(before.length, folded.length - after.length);
    const n = Number.parseInt(middle.trim() || "0", RADIXES[this.number.letter]) | 0;
    return this.printed(n).toLowerCase() === middle ? n : undefined;
  }

  private printed(n: number): string {
    if (!this.number) return "";
    const { flags, width, precision, letter } = this.number;
    const signed = letter === "d" || letter === "i";
    const sign = !signed ? "" : n < 0 ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
    const bare = n === 0 && precision === 0 ? "" : (signed ? Math.abs(n) : n >>> 0).toString(RADIXES[letter]);
    const digits = (letter === "X" ? bare.toUpperCase() : bare).padStart(precision ?? 0, "0");
    if (flags.includes("-")) return (sign + digits).padEnd(width);
    if (flags.includes("0") && precision === undefined) return sign + digits.padStart(width - sign.length, "0");
    return (sign + digits).padStart(width);
  }
}

/** Tests names against * and ?, in any letter case. A regular expression could backtrack for hours. */
export function wildcardTest(pattern: string): (name: string) => boolean {
  // As on Windows, *.* needs no dot.
  const wanted = [...foldName(pattern === "*.*" ? "*" : pattern)];
  return (name) => {
    const letters = [...foldName(name)];
    let [at, star, resume] = [0, -1, 0];
    for (let i = 0; i < letters.length; ) {
      if (wanted[at] === "*") [star, resume] = [at++, i];
      else if (wanted[at] === "?" || wanted[at] === letters[i]) [at, i] = [at + 1, i + 1];
      else if (star >= 0) [at, i] = [star + 1, ++resume];
      else return false;
    }
    return wanted.slice(at).every((letter) => letter === "*");
  };
}

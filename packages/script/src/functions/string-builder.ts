import { checkStringLength } from "../values.ts";

/** Joins pieces, and stops at the one that would make the string too long. */
export class StringBuilder {
  private readonly pieces: string[] = [];
  private length = 0;

  add(piece: string): void {
    this.length += piece.length;
    checkStringLength(this.length);
    if (piece !== "") this.pieces.push(piece);
  }

  /** The text, with each match of the global `pattern` replaced by what `replace` makes of it. */
  static replacing(text: string, pattern: RegExp, replace: (match: RegExpMatchArray) => string): string {
    const result = new StringBuilder();
    let done = 0;
    for (const match of text.matchAll(pattern)) {
      result.add(text.slice(done, match.index));
      result.add(replace(match));
      done = match.index + match[0].length;
    }
    result.add(text.slice(done));
    return result.toString();
  }

  toString(): string {
    return this.pieces.join("");
  }
}

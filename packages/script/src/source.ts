/** The text of one script file, or of a string given to Eval. */
export interface Source {
  /** What messages call it. */
  readonly name: string;
  readonly text: string;
  /** The file's absolute path, as scripts see it; absent for evaluated strings. */
  readonly path?: string;
}

export interface Position {
  readonly source: Source;
  /** In UTF-16 units from the start of the text. */
  readonly offset: number;
}

export interface Location {
  readonly file: string;
  /** Counted from 1. */
  readonly line: number;
  /** Counted from 1. */
  readonly column: number;
}

export function locate({ source, offset }: Position): Location & { readonly lineText: string } {
  let line = 1;
  let start = 0;
  let end = source.text.length;
  for (const lineBreak of source.text.matchAll(/\r\n|\n|\r/g)) {
    if (lineBreak.index + lineBreak[0].length > offset) {
      end = lineBreak.index;
      break;
    }
    line++;
    start = lineBreak.index + lineBreak[0].length;
  }
  return { file: source.name, line, column: offset - start + 1, lineText: source.text.slice(start, end) };
}

/** Control characters, and those that reorder text or break lines. */
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

export interface JsonOption {
  readonly json?: boolean;
}

/** Text from scripts, users and servers must not be able to drive the terminal. Newlines and tabs stay. */
export const printable = (text: string): string => text.replace(UNSAFE, (one) => ("\n\t".includes(one) ? one : " "));

/** For a name or a cell, which must not pass for several lines. */
export const oneLine = (text: string): string => text.replace(UNSAFE, " ");

/** Results go to standard output. */
export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

/** The same JSON, with escapes for what JSON.stringify leaves as it is and a terminal would obey. */
export const escapedJson = (json: string): string =>
  json.replace(UNSAFE, (one) => `\\u${one.charCodeAt(0).toString(16).padStart(4, "0")}`);

export function printJson(value: unknown): void {
  print(escapedJson(JSON.stringify(value)));
}

/** In aligned columns. The last is not padded, so free text, whose width is hard to know, belongs there. */
export function table(rows: readonly (readonly (string | number)[])[]): string {
  const cells = rows.map((row) => row.map((cell) => oneLine(String(cell))));
  const widths: number[] = [];
  for (const row of cells) for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, cell.length);
  const line = (row: string[]): string => row.map((cell, i) => cell.padEnd(widths[i] ?? 0)).join("  ");
  return cells.map((row) => line(row).trimEnd()).join("\n");
}

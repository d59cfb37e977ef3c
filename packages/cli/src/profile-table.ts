import type { ProfileRow } from "@framefarm/core";

const MOST_ROWS = 30;

/** `rows` come largest first. */
export function profileTable(rows: readonly ProfileRow[], script: string): string {
  const sum = (some: readonly ProfileRow[]): number => some.reduce((total, { seconds }) => total + seconds, 0);
  const total = sum(rows);
  const shown = rows.slice(0, MOST_ROWS);
  const left = rows.slice(MOST_ROWS);
  const width = Math.max(12, ...shown.map(({ filter }) => filter.length));
  const columns = (seconds: string, share: string, what: string, where: string): string =>
    `${seconds.padStart(9)}  ${share.padStart(6)}  ${what.padEnd(width)}  ${where}`.trimEnd();
  const entry = (seconds: number, what: string, where = ""): string =>
    columns(seconds.toFixed(3), `${((100 * seconds) / (total || 1)).toFixed(1)}%`, what, where);
  return [
    columns("CPU, s", "Share", "Filter", "Line"),
    ...shown.map((row) => entry(row.seconds, row.filter, placeOf(row, script))),
    ...(left.length > 0 ? [entry(sum(left), `${left.length} more`)] : []),
    entry(total, "total"),
  ].join("\n");
}

function placeOf({ file, line, scriptLine }: ProfileRow, script: string): string {
  if (file === null) return "";
  const direct = scriptLine === null || (file === script && line === scriptLine);
  return direct ? `${file}:${line}` : `${file}:${line}, from ${script}:${scriptLine}`;
}

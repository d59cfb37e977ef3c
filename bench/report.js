/** Ends a benchmark that was used wrongly. @param {string} message @returns {never} */
export function refuse(message) {
  console.error(message);
  process.exit(2);
}

/** @param {number[]} values */
export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}

/** A row of a Markdown table. @param {(string | number)[]} cells */
export function printRow(...cells) {
  console.log(`| ${cells.join(" | ")} |`);
}

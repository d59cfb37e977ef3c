import { createRequire } from "node:module";

interface Bidi {
  getEmbeddingLevels(
    text: string,
    direction?: "ltr" | "rtl",
  ): { readonly levels: Uint8Array; readonly paragraphs: readonly { readonly level: number }[] };
}

/** Every right-to-left letter, and every mark that sets a direction, lies in these blocks. */
const MAY_RUN_BACKWARDS =
  /[\u0590-\u08ff\u200f\u202b\u202e\u2067\ufb1d-\ufdff\ufe70-\ufeff\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;

let loaded: Bidi | undefined;

function embed(text: string, direction?: "ltr" | "rtl"): ReturnType<Bidi["getEmbeddingLevels"]> {
  const bidi: Bidi = loaded ?? createRequire(import.meta.url)("bidi-js")();
  loaded = bidi;
  // The library classes UTF-16 units, so a pair of them is replaced by two letters, or signs, of its direction.
  const units = text.replace(/[\u{10000}-\u{10ffff}]/gu, (wide) =>
    MAY_RUN_BACKWARDS.test(wide) ? "\u05d0\u05d0" : /\p{L}/u.test(wide) ? "aa" : "**",
  );
  return bidi.getEmbeddingLevels(units, direction);
}

export function startsRightToLeft(text: string): boolean {
  return MAY_RUN_BACKWARDS.test(text) && embed(text).paragraphs[0]?.level === 1;
}

/** Unicode's embedding level of each UTF-16 unit: odd ones run from right to left. */
export function levelsOf(line: string, rightToLeft: boolean): Uint8Array {
  if (!rightToLeft && !MAY_RUN_BACKWARDS.test(line)) return new Uint8Array(line.length);
  return embed(line, rightToLeft ? "rtl" : "ltr").levels;
}

/** Runs that are given in reading order, from left to right. */
export function inVisualOrder<Run extends { readonly level: number }>(runs: readonly Run[], level: number = 0): Run[] {
  const groups: Run[][] = [];
  let deeper: Run[] = [];
  for (const run of [...runs, undefined]) {
    if (run && run.level > level) {
      deeper.push(run);
      continue;
    }
    if (deeper.length > 0) groups.push(inVisualOrder(deeper, level + 1));
    if (run) groups.push([run]);
    deeper = [];
  }
  return (level % 2 === 1 ? groups.reverse() : groups).flat();
}

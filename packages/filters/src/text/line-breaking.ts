/** A stretch of a paragraph that is never broken, and what happens at its end. Lengths are in pixels. */
export interface Piece {
  readonly width: number;
  /** Follows it, unless the line ends there. */
  readonly space: number;
  /** Added if a line starts with it, and if one ends with it: a hyphen, less what hangs into the margin. */
  readonly atStart: number;
  readonly atEnd: number;
  /** The cost of ending a line here; 0 between words. */
  readonly penalty: number;
}

/** The parts of its width by which a space may readily grow, and at most shrink. */
const STRETCH = 1 / 2;
export const SHRINK = 1 / 3;

/** TeX's demerits: for each line, for two broken words in a row or one before the last line, and for a jump in spacing. */
const [LINE, REPEATED_BREAK, FINAL_BREAK, UNEVEN] = [10, 10_000, 5000, 10_000];
/** Bounds the search in very long lines: none but the last is this many pieces shorter than it could be. */
const MOST_PIECES_HELD_BACK = 32;

interface Ending {
  /** How many pieces lie before it. */
  readonly at: number;
  readonly demerits: number;
  readonly previous?: Ending;
}

/**
 * Knuth and Plass's breaking, which minimises the demerits of the whole paragraph. Gives the number of pieces up to the
 * end of each line. Looseness has no limit, so there is always a result; only a line of one piece may
 * be too wide. `slack` is the stretch that a line has apart from its spaces.
 */
export function breakLines(pieces: readonly Piece[], width: number, slack: number): number[] {
  const widths = new Float64Array(pieces.length + 1);
  const gaps = new Float64Array(pieces.length + 1);
  for (const [i, piece] of pieces.entries()) {
    widths[i + 1] = (widths[i] ?? 0) + piece.width;
    gaps[i + 1] = (gaps[i] ?? 0) + piece.space;
  }
  const spacesOf = (from: number, to: number): number => (gaps[to] ?? 0) - (gaps[from] ?? 0);
  const lackOf = (from: number, to: number): number => {
    const ends = (pieces[from]?.atStart ?? 0) + (pieces[to]?.atEnd ?? 0);
    return width - ((widths[to + 1] ?? 0) - (widths[from] ?? 0)) - spacesOf(from, to) - ends;
  };
  const earliestStart = (to: number): number => {
    let [low, high] = [0, to];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (-lackOf(middle, to) > spacesOf(middle, to) * SHRINK) low = middle + 1;
      else high = middle;
    }
    return low;
  };

  // For each place, the best way to end a line there that is tight, decent, loose or very loose.
  const endings: (Ending | undefined)[][] = [[undefined, { at: 0, demerits: 0 }]];
  for (const [index, last] of pieces.entries()) {
    const final = index === pieces.length - 1;
    const best: (Ending | undefined)[] = [];
    const earliest = earliestStart(index);
    const latest = final ? index : Math.min(index, earliest + MOST_PIECES_HELD_BACK);
    for (let from = earliest; from <= latest; from++) {
      const [lack, spaces] = [lackOf(from, index), spacesOf(from, index)];
      const overfull = -lack > spaces * SHRINK;
      if (overfull && from < index) continue;

      const ratio = overfull ? -1 : lack < 0 ? lack / (spaces * SHRINK) : final ? 0 : lack / (spaces * STRETCH + slack);
      const fitness = ratio < -0.5 ? 0 : ratio <= 0.5 ? 1 : ratio <= 1 ? 2 : 3;
      let own = (LINE + 100 * Math.abs(ratio) ** 3) ** 2 + last.penalty ** 2;
      if (pieces[from - 1]?.penalty) own += final ? FINAL_BREAK : last.penalty ? REPEATED_BREAK : 0;
      endings[from]?.forEach((previous, before) => {
        if (!previous) return;
        const demerits = previous.demerits + own + (Math.abs(fitness - before) > 1 ? UNEVEN : 0);
        const rival = best[fitness];
        if (!rival || demerits < rival.demerits) best[fitness] = { at: index + 1, demerits, previous };
      });
    }
    endings.push(best);
  }

  const breaks: number[] = [];
  let [ending] = (endings.at(-1) ?? []).flatMap((ending) => ending ?? []).sort((a, b) => a.demerits - b.demerits);
  for (; ending?.previous; ending = ending.previous) breaks.push(ending.at);
  return breaks.reverse();
}

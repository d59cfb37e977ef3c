import { startsRightToLeft } from "./bidi-runs.ts";
import { type Hyphenator, SOFT_HYPHEN } from "./hyphenation.ts";
import { breakLines, type Piece, SHRINK } from "./line-breaking.ts";
import { CLUSTER, type Line, type Typesetter } from "./typesetter.ts";

export const LAST_LINES = ["start", "center", "end", "justify"] as const;

export interface BlockStyle {
  readonly width: number;
  readonly indent: number;
  readonly lastLine: (typeof LAST_LINES)[number];
  readonly opticalMargins: boolean;
  readonly hyphenate: Hyphenator;
}

interface Fragment extends Piece {
  readonly text: string;
  readonly hyphen: string;
}

/** The part of a character's width that hangs into the margin: the less ink at its edge, the more. */
const OVERHANGS: readonly (readonly [characters: string, part: number])[] = [
  [".,-\u2010'‘’‚،", 0.7],
  ['"“”„:;', 0.5],
  ["–«»‹›…", 0.3],
  ["—!?()[]", 0.15],
  ["ATVWXYvwxy", 0.05],
];

const HYPHEN_PENALTY = 50;
/** For a break between any two letters, in a word that is wider than the block. */
const EMERGENCY_PENALTY = 1000;
const LONGEST_FRAGMENT = 64;

// The marks are escaped because one character beyond ASCII in a raw string slows the loading of the whole bundle.
const IDEOGRAPH = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\u3001\u3002\uff0c\uff01\uff1f\u300d\u300f\uff09\u30fc]`;
/** After a hyphen or a dash, at a zero-width space, and after an ideograph unless what follows may not start a line. */
const INNER_BREAK = new RegExp(
  String.raw`(?<=[\u00ad\u200b])|(?<=\p{L}[-\u2010\u2013\u2014])(?=\p{L})|(?<=${IDEOGRAPH})(?![\p{Po}\p{Pe}\p{Pf}\p{M}\p{Lm}])`,
  "u",
);
const UNSPACED = new RegExp(IDEOGRAPH, "u");

/** Sets paragraphs in lines whose glyphs are placed from the left edge of a block. */
export class Justifier {
  private readonly widths = new Map<string, number>();

  constructor(
    private readonly typesetter: Typesetter,
    private readonly block: BlockStyle,
  ) {}

  set(paragraph: string): Line[] {
    const fragments = paragraph.split(/[ \t]+/).flatMap((word) => (word ? this.fragmentsOf(word) : []));
    const [first] = fragments;
    if (!first) return [{ glyphs: [], width: 0 }];
    const { width, indent } = this.block;
    fragments[0] = { ...first, atStart: first.atStart + indent };
    const rightToLeft = startsRightToLeft(paragraph);
    const breaks = breakLines(fragments, width, this.typesetter.em / 8);
    return breaks.map((end, i) =>
      this.fill(fragments.slice(breaks[i - 1] ?? 0, end), rightToLeft, end === fragments.length),
    );
  }

  private fragmentsOf(word: string): Fragment[] {
    const parts = this.block
      .hyphenate(word)
      .split(INNER_BREAK)
      .flatMap((part) => {
        const text = part.replaceAll(SOFT_HYPHEN, "");
        const hyphen = part.endsWith(SOFT_HYPHEN) ? "-" : "";
        const penalty = hyphen || /\p{Pd}$/u.test(text) ? HYPHEN_PENALTY : 0;
        const fits = text.length <= LONGEST_FRAGMENT && this.measure(text + hyphen) <= this.block.width;
        const texts = fits && text ? [text] : (text.match(CLUSTER) ?? []);
        return texts.map((text, i) =>
          i === texts.length - 1 ? { text, hyphen, penalty } : { text, hyphen: "", penalty: EMERGENCY_PENALTY },
        );
      });
    return parts.map(({ text, hyphen, penalty }, i) => {
      const last = i === parts.length - 1;
      // Measured after its neighbour, with which it may kern, join or form a ligature.
      const before = parts[i - 1]?.text ?? "";
      const width = this.measure(before + text) - this.measure(before);
      const ending = last ? "" : hyphen;
      return {
        text,
        hyphen: ending,
        width,
        space: last ? this.measure(" ") : 0,
        atStart: this.measure(text) - width - this.overhang(text[0]),
        atEnd: this.measure(text + ending) - this.measure(text) - this.overhang((text + ending).at(-1)),
        penalty: last ? 0 : penalty,
      };
    });
  }

  /** The line is shaped anew as a whole, so that ligatures and kerning span the breaks that were not taken. */
  private fill(fragments: readonly Fragment[], rightToLeft: boolean, final: boolean): Line {
    const { width, lastLine } = this.block;
    const text = fragments
      .map(({ text, space, hyphen }, i) => text + (i === fragments.length - 1 ? hyphen : space > 0 ? " " : ""))
      .join("");
    const line = this.typesetter.shape(text, rightToLeft);
    const [first] = fragments;
    const lead = first ? first.atStart + first.width - this.measure(first.text) : 0;
    const trail = -this.overhang(text.at(-1));
    const lack = width - lead - trail - line.width;

    const { glyphs } = line;
    const gapsAfter = (wanted: (character: string) => boolean): boolean[] =>
      glyphs.map(({ cluster }, i) => (glyphs[i + 1]?.cluster ?? cluster) !== cluster && wanted(text[cluster] ?? ""));
    const gaps = gapsAfter((character) => character === " " || (lack > 0 && UNSPACED.test(character)));
    const count = gaps.filter(Boolean).length;
    const justified = count > 0 && (lack < 0 || !final || lastLine === "justify");
    const extra = justified ? Math.max(lack / count, -this.measure(" ") * 2 * SHRINK) : 0;

    const spare = lack - extra * count;
    const along = !final ? 0 : lastLine === "center" ? 0.5 : lastLine === "end" ? 1 : 0;
    let shift = rightToLeft ? trail + spare * (1 - along) : lead + spare * along;
    const placed = glyphs.map((glyph, i) => {
      const x = glyph.x + shift;
      if (gaps[i]) shift += extra;
      return { ...glyph, x };
    });
    return { glyphs: placed, width };
  }

  private overhang(character: string | undefined): number {
    if (!character || !this.block.opticalMargins) return 0;
    const [, part = 0] = OVERHANGS.find(([characters]) => characters.includes(character)) ?? [];
    return part && part * this.measure(character);
  }

  private measure(text: string): number {
    const width = this.widths.get(text) ?? this.typesetter.shape(text).width;
    this.widths.set(text, width);
    return width;
  }
}

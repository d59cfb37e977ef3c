import type { FilterCall } from "@framefarm/core";
import { addon } from "@framefarm/native";
import { Fault } from "@framefarm/script";
import { inVisualOrder, levelsOf, startsRightToLeft } from "./bidi-runs.ts";
import { type Face, FontShelf } from "./fonts.ts";
import { TEXT_LIMITS, type TextStyle } from "./text-style.ts";

/** A face as it is drawn. */
export interface SizedFace {
  readonly face: Face;
  /** Pixels to a font unit. */
  readonly scaleX: number;
  readonly scaleY: number;
  /** What makes up for a bold or italic that the face lacks: font units of weight, and a slope. */
  readonly embolden: number;
  readonly slant: number;
}

export interface Glyph {
  readonly font: SizedFace;
  readonly id: number;
  /** Where its characters start in the line's text. */
  readonly cluster: number;
  /** Pixels from the left end of the baseline, with y downwards. */
  readonly x: number;
  readonly y: number;
}

/** Glyphs from left to right. */
export interface Line {
  readonly glyphs: readonly Glyph[];
  readonly width: number;
}

interface Run {
  readonly font: SizedFace;
  readonly level: number;
  readonly start: number;
  end: number;
}

/** A character with the marks and joiners that must be in its font. */
export const CLUSTER = /.(?:\p{M}|\u200c|\u200d)*/gsu;
/** Shaping takes time by the square of their number. Unicode's stream-safe text has at most 30. */
const HEAP_OF_MARKS = /([\p{M}\p{DI}]{30})[\p{M}\p{DI}]+/gu;
const INVISIBLE = /\p{DI}/u;

/** Per thousand, the frequencies of a to z and the space by which TrueType defines a font's average width. */
const LETTER_FREQUENCIES = [
  64, 14, 27, 35, 100, 20, 14, 42, 63, 3, 6, 35, 20, 56, 56, 17, 4, 49, 56, 71, 31, 10, 18, 3, 18, 2, 166,
];
const LIGATURES = new Map([
  ["fi", "\ufb01"],
  ["fl", "\ufb02"],
]);
const averageWidths = new WeakMap<Face, number>();

/** Turns text into glyphs in one style. As in Windows, the size is that of the font's cell, not of its em. */
export class Typesetter {
  /** Pixels from the top of a line to its baseline, and to its bottom. */
  readonly ascent: number;
  readonly height: number;
  readonly em: number;
  private readonly shelf: FontShelf;
  private readonly main: SizedFace;
  private readonly stretch: number;
  private readonly sized = new Map<Face, SizedFace>();

  constructor(
    readonly style: TextStyle,
    call: FilterCall,
  ) {
    this.shelf = FontShelf.of(call.host);
    const face = this.shelf.choose(style, call);
    const cell = face.ascent + face.descent;
    const scale = face.bitmap ? 1 : style.size < 0 ? -style.size / face.em : style.size / cell;
    this.ascent = face.ascent * scale;
    this.height = face.bitmap || style.size < 0 ? cell * scale : style.size;
    this.em = face.em * scale;
    this.stretch = style.width > 0 && scale > 0 && !face.bitmap ? style.width / (averageWidth(face) * scale) : 1;
    this.main = this.size(face);
  }

  shape(line: string, rightToLeft: boolean = startsRightToLeft(line)): Line {
    const { letterSpacing } = this.style;
    // Spaced out, a ligature would stand closer than the letters around it.
    const ligatures = this.style.ligatures && letterSpacing === 0;
    const plain = line.replace(/\p{Cc}/gu, " ").replace(HEAP_OF_MARKS, "$1");
    const units = unitsOf(ligatures ? withUnlistedLigatures(plain, this.main.face) : plain);
    const glyphs: Glyph[] = [];
    let pen = 0;
    for (const { font, level, start, end } of inVisualOrder(this.runsOf(plain, rightToLeft))) {
      // HarfBuzz looks at five characters on either side.
      const from = Math.max(0, start - 10);
      const run = { text: units.subarray(from, end + 10), start: start - from, end: end - from };
      const shaped = addon().shapeText({ ...run, font: font.face.file, rightToLeft: level % 2 === 1, ligatures });
      for (let i = 0; i < shaped.length; i += 5) {
        const [id = 0, cluster = 0, advance = 0, x = 0, y = 0] = shaped.subarray(i, i + 5);
        glyphs.push({ font, id, cluster: from + cluster, x: pen + x * font.scaleX, y: -y * font.scaleY });
        pen += advance * font.scaleX + (shaped[i + 6] === cluster ? 0 : letterSpacing);
      }
    }
    return { glyphs, width: pen };
  }

  private runsOf(line: string, rightToLeft: boolean): Run[] {
    const levels = levelsOf(line, rightToLeft);
    const runs: Run[] = [];
    for (const { 0: cluster, index } of line.matchAll(CLUSTER)) {
      const [last, level, end] = [runs.at(-1), levels[index] ?? 0, index + cluster.length];
      const font = this.fontFor(cluster);
      if (last?.font === font && last.level === level) last.end = end;
      else runs.push({ font, level, start: index, end });
    }
    return runs;
  }

  private fontFor(cluster: string): SizedFace {
    const { face } = this.main;
    for (const character of cluster.length > 1 ? cluster.normalize() : cluster) {
      const code = character.codePointAt(0) ?? 0;
      if (face.characters.has(code) || INVISIBLE.test(character)) continue;
      return this.size(this.shelf.fallback(face, this.style, code) ?? face);
    }
    return this.main;
  }

  private size(face: Face): SizedFace {
    const scaleY = this.em / face.em;
    const sized = this.sized.get(face) ?? {
      face,
      scaleX: scaleY * this.stretch,
      scaleY,
      embolden: this.style.bold && !face.bold && !face.bitmap ? face.em / 32 : 0,
      slant: this.style.italic && !face.italic ? 0.2 : 0,
    };
    this.sized.set(face, sized);
    return sized;
  }
}

export function checkTextLength({ length }: string): void {
  const { characters } = TEXT_LIMITS;
  if (length > characters) throw new Fault(`text may have ${characters} characters (got ${length})`);
}

function unitsOf(text: string): Uint16Array {
  const units = new Uint16Array(text.length);
  Buffer.from(units.buffer).write(text, "utf16le");
  return units;
}

/** Older fonts, Liberation 1 among them, have glyphs for fi and fl but no rule that uses them. The length is kept. */
function withUnlistedLigatures(text: string, face: Face): string {
  const known = new Map<string, string>();
  return text.replace(/f[il](?!\p{M})/gu, (pair) => {
    const ligature = LIGATURES.get(pair) ?? pair;
    if (!known.has(pair)) {
      const advance = (letters: string): number => shapeAlone(letters, face)[2] ?? 0;
      const unlisted = face.characters.has(ligature.charCodeAt(0)) && shapeAlone(pair, face).length > 5;
      // In a monospaced font the ligature would take one cell.
      known.set(pair, unlisted && advance(ligature) > advance("f") ? `${ligature}\u200d` : pair);
    }
    return known.get(pair) ?? pair;
  });
}

function shapeAlone(text: string, { file }: Face): Int32Array {
  return addon().shapeText({
    font: file,
    text: unitsOf(text),
    start: 0,
    end: text.length,
    rightToLeft: false,
    ligatures: true,
  });
}

/** Measured, as newer fonts state a mean of all their glyphs, which in Liberation Sans is not Arial's figure. */
function averageWidth(face: Face): number {
  const known = averageWidths.get(face);
  if (known !== undefined) return known;
  const advance = (i: number): number => shapeAlone("abcdefghijklmnopqrstuvwxyz ".charAt(i), face)[2] ?? 0;
  const total = LETTER_FREQUENCIES.reduce((sum, frequency, i) => sum + frequency * advance(i), 0);
  const width = total > 0 ? total / 1000 : face.em / 2;
  averageWidths.set(face, width);
  return width;
}

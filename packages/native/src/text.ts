/** One face of a font file on disk. */
export interface FontFile {
  readonly path: string;
  readonly index: number;
}

/** Lengths are in the font's own units, with y upwards. */
export interface FontDescription {
  readonly family: string;
  /** How many the file holds. */
  readonly faces: number;
  readonly bold: boolean;
  readonly italic: boolean;
  /** Its units are pixels. */
  readonly bitmap: boolean;
  readonly em: number;
  /** The two parts of Windows' character cell; both are positive. */
  readonly ascent: number;
  readonly descent: number;
  /** No glyph reaches beyond these. */
  readonly bounds: readonly [left: number, bottom: number, right: number, top: number];
  readonly characters: Uint32Array;
}

export interface FontQuery {
  readonly family: string;
  readonly bold: boolean;
  readonly italic: boolean;
  /** With one, any font that has it will do, the more like `family` the better. */
  readonly character?: number;
}

export interface TextRun {
  readonly font: FontFile;
  /** All of the line: letters join across the ends of a run. */
  readonly text: Uint16Array;
  readonly start: number;
  readonly end: number;
  readonly rightToLeft: boolean;
  readonly ligatures: boolean;
}

export interface FontFunctions {
  findFont(query: FontQuery): FontFile | undefined;
  /** All that `findFont` goes by: the installed fonts, and fontconfig's files and folders of rules. */
  fontSetup(): string[];
  describeFont(font: FontFile): FontDescription;
  /** Five numbers a glyph, from left to right: its id, its place in the text, its advance, and its x and y offsets. */
  shapeText(run: TextRun): Int32Array;
}

/** Gives 8-bit shares of a pixel for the text, its halo and its boxes; then the same three on the chroma grid. */
export interface TextMask {
  width: number;
  height: number;
  /** `matrix` (xx, xy, yx, yy) takes font units to pixels, with y downwards. `embolden` is in font units. */
  fonts: readonly (FontFile & { matrix: readonly number[]; embolden: number })[];
  /** Four numbers a glyph: its index in `fonts`, its id, and x and y of its origin. */
  glyphs: Float64Array;
  boxes: readonly { left: number; top: number; right: number; bottom: number }[];
  halo: boolean;
  antialias: boolean;
  interlaced: boolean;
  subsampleX: number;
  subsampleY: number;
  /** Chroma samples lie on the left pixel of their group, not in its middle. */
  chromaLeft: boolean;
}

/** Moves the first input's samples towards three colours, by the shares in the second. Unlisted planes pass through. */
export interface MaskBlend {
  peak: number;
  opacities: readonly number[];
  /** `left` is a multiple of 16, and `mask` the first of the three planes of shares. */
  planes: readonly { left: number; top: number; mask: number; colors: readonly number[] }[];
}

/** How text looks and where it goes. Lengths are in pixels. */
export interface TextStyle {
  /** The point that `align` refers to. By default it is at the edge or in the middle of the frame that `align` names. */
  readonly x: number | undefined;
  readonly y: number | undefined;
  /** As on a numeric keypad. */
  readonly align: number;
  /** Whether alignments 4 to 6 put the baseline at `y`, and not the middle of the line. */
  readonly onBaseline: boolean;
  /** The lines are aligned as one block, and start at its left edge. */
  readonly asBlock: boolean;
  /** A family, or a font file. */
  readonly font: string;
  /** A font file; `font` may name a family in it. */
  readonly fontFile: string | undefined;
  /** The height of a line or, if negative, of the em. */
  readonly size: number;
  /** That of the average letter; 0 keeps the font's proportions. */
  readonly width: number;
  readonly bold: boolean;
  readonly italic: boolean;
  readonly ligatures: boolean;
  readonly letterSpacing: number;
  readonly lineSpacing: number;
  /** Degrees anticlockwise. */
  readonly angle: number;
  /** $TTRRGGBB, where a transparency TT of $FF is invisible. */
  readonly textColor: number;
  readonly haloColor: number;
  /** The picture behind each line is dimmed. */
  readonly boxed: boolean;
  readonly antialias: boolean;
  readonly interlaced: boolean;
  /** Subsampled chroma lies on the left pixel of its group, not in the middle. */
  readonly chromaLeft: boolean;
}

export const PLAIN_STYLE: TextStyle = {
  x: undefined,
  y: undefined,
  align: 7,
  onBaseline: false,
  asBlock: false,
  font: "Courier New",
  fontFile: undefined,
  size: 16,
  width: 0,
  bold: false,
  italic: false,
  ligatures: true,
  letterSpacing: 0,
  lineSpacing: 0,
  angle: 0,
  textColor: 0xffff00,
  haloColor: 0,
  boxed: false,
  antialias: true,
  interlaced: false,
  chromaLeft: false,
};

export const TEXT_LIMITS = { characters: 65_536, size: 4096 } as const;

/** How far along the text's width and height the point of alignment lies: 0, ½ or 1. */
export function alignmentOf(align: number): { readonly across: number; readonly down: number } {
  return { across: ((align - 1) % 3) / 2, down: 1 - Math.floor((align - 1) / 3) / 2 };
}

/** The point of alignment in a frame of this size. */
export function anchorOf(
  { x, y, align }: TextStyle,
  { width, height }: { readonly width: number; readonly height: number },
): { readonly x: number; readonly y: number } {
  const { across, down } = alignmentOf(align);
  return {
    x: x ?? (across === 0 ? 8 : across === 1 ? width - 8 : width >> 1),
    y: y ?? (down === 0 ? 0 : down === 1 ? height - 2 : height >> 1),
  };
}

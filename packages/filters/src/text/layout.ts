import { alignmentOf } from "./text-style.ts";
import { checkTextLength, type Line, type Typesetter } from "./typesetter.ts";

/** A line with the left end of its baseline, in pixels from the point of alignment and before any turning. */
export interface PlacedLine extends Line {
  readonly x: number;
  readonly y: number;
}

/** A line break at the very end starts no line. */
export function linesOf(text: string): string[] {
  checkTextLength(text);
  return text.replace(/\r?\n$/, "").split(/\r?\n/);
}

/** Puts lines under each other. With a `blockWidth`, they start at the left edge of a block that is aligned as one. */
export function stack(lines: readonly Line[], typesetter: Typesetter, blockWidth?: number): PlacedLine[] {
  const { ascent, height, style } = typesetter;
  const { across, down } = alignmentOf(style.align);
  const step = height + style.lineSpacing;
  const lift = step * (lines.length - 1) * down;
  const first = (down === 0.5 && style.onBaseline ? 0 : ascent - height * down) - lift;
  return lines.map((line, i) => ({ ...line, x: -across * (blockWidth ?? line.width), y: first + i * step }));
}

export function layOut(text: string, typesetter: Typesetter): PlacedLine[] {
  const lines = linesOf(text).map((line) => typesetter.shape(line));
  return stack(lines, typesetter, typesetter.style.asBlock ? widest(lines) : undefined);
}

export function widest(lines: readonly Line[]): number {
  return lines.reduce((most, { width }) => Math.max(most, width), 0);
}

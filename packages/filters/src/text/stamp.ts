import { type Frame, operation, Picture, type PixelFormat, type VideoInfo } from "@framefarm/core";
import type { MaskBlend } from "@framefarm/native";
import { Fault } from "@framefarm/script";
import { component, rgbToYuv } from "../color/color-value.ts";
import { levelAtDepth } from "../generate/still.ts";
import type { PlacedLine } from "./layout.ts";
import { anchorOf, type TextStyle } from "./text-style.ts";
import type { SizedFace, Typesetter } from "./typesetter.ts";

/** Puts one text on any frame of a track. All those frames share one mask. */
export type Stamp = (frame: Frame) => Frame;

interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

/** A halo of one pixel, and another for the blur of `interlaced` or of chroma. */
const MARGIN = 3;
/** Letters may overlap until their boxes add up to this many pixels, which takes seconds to draw. */
const MOST_PIXELS = 2 ** 33;
const BOX_OPACITY = 1 / 8;

export function stampOf(lines: readonly PlacedLine[], typesetter: Typesetter, video: VideoInfo): Stamp {
  const { style, ascent, height } = typesetter;
  const { format } = video;
  const anchor = anchorOf(style, video);
  const [cos, sin] = [Math.cos((style.angle * Math.PI) / 180), Math.sin((style.angle * Math.PI) / 180)];

  const fonts = new Map<SizedFace, { index: number; matrix: number[]; reach: Box }>();
  const glyphs: number[] = [];
  let covered: Box | undefined;
  let pixels = 0;
  const cover = (box: Box): boolean => {
    const visible = clip(box, video);
    if (!visible) return false;
    covered = covered ? union(covered, visible) : visible;
    pixels += (visible.right - visible.left) * (visible.bottom - visible.top);
    return true;
  };
  for (const line of lines) {
    for (const glyph of line.glyphs) {
      const font = fonts.get(glyph.font) ?? { index: fonts.size, ...turn(glyph.font, cos, sin) };
      fonts.set(glyph.font, font);
      const [along, below] = [line.x + glyph.x, line.y + glyph.y];
      const [x, y] = [anchor.x + along * cos + below * sin, anchor.y - along * sin + below * cos];
      if (cover(move(font.reach, x, y))) glyphs.push(font.index, glyph.id, x, y);
    }
  }
  const boxes = (style.boxed ? lines : [])
    .map(({ x, y, width }) =>
      move({ left: x, top: y - ascent, right: x + width, bottom: y - ascent + height }, anchor.x, anchor.y),
    )
    .flatMap((box) => (cover(box) && clip(box, video)) || []);
  if (!covered) return (frame) => frame;
  if (pixels > MOST_PIXELS)
    throw new Fault("too many large letters lie on top of each other; reduce the size or the text");

  const { left, top, right, bottom } = onGrid(covered, format);
  const mask = new Picture(
    operation("textMask", () => ({
      width: right - left,
      height: bottom - top,
      fonts: [...fonts].map(([{ face, embolden }, { matrix }]) => ({ ...face.file, matrix, embolden })),
      glyphs: Float64Array.from(glyphs, (value, i) => value - (i % 4 === 2 ? left : i % 4 === 3 ? top : 0)),
      boxes: boxes.map((box) => move(box, -left, -top)),
      halo: opacityOf(style.haloColor) > 0,
      antialias: style.antialias,
      interlaced: style.interlaced,
      subsampleX: format.subsampleX,
      subsampleY: format.subsampleY,
      chromaLeft: style.chromaLeft,
    })),
  );
  const blend = operation("blendMask", () => blendOf(style, format, left, top));
  return ({ picture, props }) => ({ picture: new Picture(blend, [picture, mask]), props });
}

/** The font's matrix at an angle, and the box around a glyph's origin that it may touch. */
function turn(
  { face, scaleX, scaleY, slant, embolden }: SizedFace,
  cos: number,
  sin: number,
): { matrix: number[]; reach: Box } {
  const [xx, xy] = [scaleX * cos, scaleX * slant * cos - scaleY * sin];
  const [yx, yy] = [-scaleX * sin, -scaleX * slant * sin - scaleY * cos];
  const [left, bottom, right, top] = face.bounds;
  const corners = [left, right + embolden].flatMap((x) => [bottom, top].map((y) => ({ x, y })));
  const xs = corners.map(({ x, y }) => xx * x + xy * y);
  const ys = corners.map(({ x, y }) => yx * x + yy * y);
  return {
    matrix: [xx, xy, yx, yy],
    reach: {
      left: Math.min(...xs) - MARGIN,
      top: Math.min(...ys) - MARGIN,
      right: Math.max(...xs) + MARGIN,
      bottom: Math.max(...ys) + MARGIN,
    },
  };
}

function move({ left, top, right, bottom }: Box, x: number, y: number): Box {
  return { left: left + x, top: top + y, right: right + x, bottom: bottom + y };
}

function union(a: Box, b: Box): Box {
  return {
    left: Math.min(a.left, b.left),
    top: Math.min(a.top, b.top),
    right: Math.max(a.right, b.right),
    bottom: Math.max(a.bottom, b.bottom),
  };
}

/** The whole pixels of the frame that lie in a box, if any. */
function clip(box: Box, { width, height }: VideoInfo): Box | undefined {
  const [left, top] = [Math.max(0, Math.round(box.left)), Math.max(0, Math.round(box.top))];
  const [right, bottom] = [Math.min(width, Math.round(box.right)), Math.min(height, Math.round(box.bottom))];
  return left < right && top < bottom ? { left, top, right, bottom } : undefined;
}

/** Grown to whole chroma samples, and to start at a multiple of 16 of them. */
function onGrid({ left, top, right, bottom }: Box, { subsampleX, subsampleY }: PixelFormat): Box {
  const [across, down] = [1 << subsampleX, 1 << subsampleY];
  return {
    left: left - (left % (16 * across)),
    top: top - (top % down),
    right: Math.ceil(right / across) * across,
    bottom: Math.ceil(bottom / down) * down,
  };
}

function opacityOf(color: number): number {
  return 1 - component(color, "A") / 255;
}

/** Like AviSynth+, it takes any YUV for limited-range BT.601, and leaves alpha alone. */
function blendOf({ textColor, haloColor }: TextStyle, format: PixelFormat, left: number, top: number): MaskBlend {
  const rgb = format.family === "rgb";
  const colors = [textColor, haloColor, 0].map((color) => (rgb ? color : rgbToYuv(color)));
  const planes = format.planes
    .filter(({ name }) => name !== "A")
    .map((plane) => ({
      left: left >> plane.subsampleX,
      top: top >> plane.subsampleY,
      mask: plane.chroma ? 3 : 0,
      colors: colors.map((color) => levelAtDepth(component(color, plane.name), format, plane, rgb)),
    }));
  return { peak: format.peak, opacities: [opacityOf(textColor), opacityOf(haloColor), BOX_OPACITY], planes };
}

import {
  type Frame,
  type Operation,
  operation,
  Picture,
  type PixelFormat,
  type PlaneLayout,
  type Video,
} from "@framefarm/core";
import { levelAtDepth } from "../generate/still.ts";

export interface Canvas {
  readonly width: number;
  readonly height: number;
  /** The sample value wherever no tile lies; 0 if absent. */
  readonly background?: (plane: PlaneLayout) => number;
}

/** In luma samples, and rounded down for subsampled planes. It may lie outside the canvas. */
export interface Corner {
  readonly left: number;
  readonly top: number;
}

export interface Tile extends Corner {
  readonly video: Video;
}

/** Lays one or more pictures of this format on a canvas: each input at its corner, over the earlier ones. */
export function canvasOperation(format: PixelFormat, canvas: Canvas, corners: readonly Corner[]): Operation {
  return operation("canvas", () => ({
    planes: format.planes.map((plane) => {
      const { subsampleX: x, subsampleY: y } = plane;
      return {
        width: canvas.width >> x,
        height: canvas.height >> y,
        background: canvas.background?.(plane) ?? 0,
        corners: corners.map(({ left, top }) => ({ left: left >> x, top: top >> y })),
      };
    }),
  }));
}

/** Lays tracks of one format on a canvas. The first gives the length, timing, parity and frame properties. */
export function onCanvas(canvas: Canvas, tiles: readonly [Tile, ...Tile[]]): Video {
  const [{ video: first }, ...others] = tiles;
  const lay = canvasOperation(first.format, canvas, tiles);
  const frame = (n: number): Frame => {
    const { picture, props } = first.frame(n);
    return { picture: new Picture(lay, [picture, ...others.map(({ video }) => video.frame(n).picture)]), props };
  };
  return first.with({ width: canvas.width, height: canvas.height, frame });
}

/** AviSynth fills gaps with bytes of 128, which is grey only at 8 and 16 bits; other depths get that grey too. */
export function gapGray(format: PixelFormat, plane: PlaneLayout): number {
  return levelAtDepth(128, format, plane, format.bits === 16 && !plane.chroma);
}

import { type Operation, operation, type PixelFormat, type PlaneLayout } from "@framefarm/core";
import { component } from "../color/color-value.ts";
import { levelAtDepth } from "../generate/still.ts";

export const OPAQUE = 256;

/** Edges are in pixels, and are rounded down to whole chroma samples. */
export interface ShadedBox {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
  /** $YYUUVV or $RRGGBB, as the format has it. */
  readonly color: number;
  /** In 256ths. */
  readonly opacity: number;
  /** The same as `opacity` unless given. */
  readonly chromaOpacity?: number;
}

/** Draws boxes in order, and leaves alpha alone. */
export function shading(format: PixelFormat, boxes: readonly ShadedBox[]): Operation {
  const recordsOf = (plane: PlaneLayout): Float32Array => {
    const { name, chroma, subsampleX: x, subsampleY: y } = plane;
    const records: number[] = [];
    for (const { left, top, right, bottom, color, opacity, chromaOpacity = opacity } of boxes) {
      const value = levelAtDepth(component(color, name), format, plane, format.family === "rgb");
      const weight = chroma ? chromaOpacity : opacity;
      if (weight > 0) records.push(left >> x, top >> y, right >> x, bottom >> y, value, weight);
    }
    return Float32Array.from(records);
  };
  return operation("shadeBoxes", () => ({ planes: format.planes.slice(0, 3).map(recordsOf) }));
}

/** A box that sets the luma alone. */
export function lumaBox(left: number, top: number, width: number, height: number, luma: number): ShadedBox {
  return { left, top, right: left + width, bottom: top + height, color: luma << 16, opacity: OPAQUE, chromaOpacity: 0 };
}

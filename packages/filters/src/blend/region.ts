import type { PlaneLayout } from "@framefarm/core";
import type { PlaneBlend, PlaneCorner } from "@framefarm/native";

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Where one picture covers another: `left` and `top` are in the base, `overLeft` and `overTop` in the cover. */
export interface Region extends Size {
  readonly left: number;
  readonly top: number;
  readonly overLeft: number;
  readonly overTop: number;
}

export function wholeRegion({ width, height }: Size): Region {
  return { left: 0, top: 0, overLeft: 0, overTop: 0, width, height };
}

/** Undefined if `over`, with its top left corner at x, y, misses the base. */
export function coveredRegion(base: Size, over: Size, x: number, y: number): Region | undefined {
  const [left, top] = [Math.max(0, x), Math.max(0, y)];
  const width = Math.min(base.width, x + over.width) - left;
  const height = Math.min(base.height, y + over.height) - top;
  return width > 0 && height > 0 ? { left, top, overLeft: left - x, overTop: top - y, width, height } : undefined;
}

/** The region in a plane's own samples. Odd offsets and sizes are rounded down, which may leave nothing. */
export function regionOnPlane(region: Region, { subsampleX: x, subsampleY: y }: PlaneLayout): Region {
  const { left, top, overLeft, overTop, width, height } = region;
  return {
    left: left >> x,
    top: top >> y,
    overLeft: overLeft >> x,
    overTop: overTop >> y,
    width: width >> x,
    height: height >> y,
  };
}

export function baseCorner({ left, top }: Region, plane: number): PlaneCorner {
  return { input: 0, plane, left, top };
}

export function overCorner({ overLeft, overTop }: Region, plane: number, input = 1): PlaneCorner {
  return { input, plane, left: overLeft, top: overTop };
}

/** Mixes in so much of the same plane of the second input, rounding to the nearest value. */
export function mixOf(region: Region, plane: number, weight: number): PlaneBlend {
  const { left, top, width, height } = region;
  return { left, top, width, height, over: overCorner(region, plane), weight, rounding: 0.5 };
}

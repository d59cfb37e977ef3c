import {
  type Frame,
  type Operation,
  operation,
  Picture,
  type PixelFormat,
  type PlaneLayout,
  type VideoInfo,
} from "@framefarm/core";
import type { PlaneBlend } from "@framefarm/native";
import { Fault } from "@framefarm/script";
import { mixOf, regionOnPlane, wholeRegion } from "./region.ts";

export function requireSameFormat(a: VideoInfo, b: VideoInfo): void {
  if (a.format !== b.format) throw new Fault(`the clips differ in pixel type (${a.format.name} and ${b.format.name})`);
}

export function requireSameSize(a: VideoInfo, b: VideoInfo): void {
  if (a.width === b.width && a.height === b.height) return;
  throw new Fault(`the clips differ in size (${a.width}x${a.height} and ${b.width}x${b.height})`);
}

/** The number of values that an integer sample can take, and 1 for floats. */
export function sampleSteps({ bits }: PixelFormat): number {
  return bits === 32 ? 1 : 2 ** bits;
}

export function neutralChroma({ bits }: PixelFormat): number {
  return bits === 32 ? 0 : 2 ** (bits - 1);
}

/** Blends two whole pictures. `vary` is given a mix of each plane that takes all of the second picture. */
export function wholeBlend(
  info: VideoInfo,
  vary: (mix: PlaneBlend, plane: PlaneLayout) => PlaneBlend | undefined,
): Operation {
  const { peak, planes } = info.format;
  return operation("blend", () => ({
    peak,
    planes: planes.map((plane, i) => vary(mixOf(regionOnPlane(wholeRegion(info), plane), i, 1), plane)),
  }));
}

/** The result has the properties of `base`. */
export function blendFrames(blend: Operation, base: Frame, over: Frame): Frame {
  return { picture: new Picture(blend, [base.picture, over.picture]), props: base.props };
}

export function mixFrames(info: VideoInfo, base: Frame, over: Frame, weight: number): Frame {
  const blend = wholeBlend(info, (mix) => ({ ...mix, weight }));
  return blendFrames(blend, base, over);
}

/** A mix whose weight depends on the row, for formats without vertical subsampling. */
export function rowMix(info: VideoInfo, weightOf: (y: number) => number): Operation {
  const rowWeights = Float32Array.from({ length: info.height }, (_, y) => Math.max(0, Math.min(1, weightOf(y))));
  return wholeBlend(info, (mix) => ({ ...mix, rowWeights }));
}

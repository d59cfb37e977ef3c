import {
  type Frame,
  type Operation,
  operation,
  Picture,
  type PixelFormat,
  type PlaneLayout,
  type Video,
} from "@framefarm/core";
import type { Binning, Rectangle } from "@framefarm/native";
import { levelAtDepth } from "../generate/still.ts";
import { canvasOperation } from "../geometry/canvas.ts";
import { wholePlanes } from "../planes/plane-windows.ts";

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A plot of each frame, in the frame's own format. */
export interface Panel extends Size {
  readonly draw: (frame: Frame) => Picture;
}

/** Opaque, and of limited range unless it is RGB. */
function blackOf(format: PixelFormat, plane: PlaneLayout): number {
  if (plane.name === "A") return format.peak;
  return format.family === "rgb" ? 0 : levelAtDepth(plane.chroma ? 128 : 16, format, plane, false);
}

function blackPlane(format: PixelFormat, plane: PlaneLayout, size: Size): Size & { background: number } {
  const background = blackOf(format, plane);
  return { width: size.width >> plane.subsampleX, height: size.height >> plane.subsampleY, background };
}

/** Rectangles on black. */
export function backdrop(format: PixelFormat, size: Size, marks: (plane: PlaneLayout) => Rectangle[]): Picture {
  return new Picture(
    operation("paint", () => ({
      sampleBytes: format.sampleBytes,
      planes: format.planes.map((plane) => ({ ...blackPlane(format, plane, size), rectangles: marks(plane) })),
    })),
  );
}

/** Lays the inputs along the top of a black frame, each from its column in `lefts`. */
export function onBlack(format: PixelFormat, { width, height }: Size, lefts: readonly number[] = [0]): Operation {
  const canvas = { width, height, background: (plane: PlaneLayout) => blackOf(format, plane) };
  return canvasOperation(
    format,
    canvas,
    lefts.map((left) => ({ left, top: 0 })),
  );
}

/** Takes the first plane from the first input, and the others from the second. */
export function lumaOver(format: PixelFormat, { width, height }: Size): Operation {
  const planes = wholePlanes({ format, width, height }).map((window, i) => ({ ...window, input: Math.min(i, 1) }));
  return operation("view", () => ({ planes }));
}

/** The panel alone, or to the right of the picture. */
export function withPanel(video: Video, panel: Panel, keepSource: boolean): Video {
  const { width, height } = keepSource
    ? { width: video.width + panel.width, height: Math.max(video.height, panel.height) }
    : panel;
  const beside = onBlack(video.format, { width, height }, [0, video.width]);
  const frame = (n: number): Frame => {
    const source = video.frame(n);
    const plot = panel.draw(source);
    return { picture: keepSource ? new Picture(beside, [source.picture, plot]) : plot, props: source.props };
  };
  return video.with({ width, height, frame });
}

/** Integer samples go into 2^bits bins by their high bits. */
export function shiftedBins(format: PixelFormat, plane: number, bits: number): Binning {
  return { plane, bins: 2 ** bits, before: 0, scale: 2 ** (bits - format.bits), after: 0 };
}

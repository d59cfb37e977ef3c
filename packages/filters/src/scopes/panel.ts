import {
  type Frame,
  type Operation,
  operation,
  Picture,
  type PixelFormat,
  type PlaneLayout,
  type Video,
} from "@framefarm/core";
import type { Binning, PanelLayout, Rectangle } from "@framefarm/native";
import { levelAtDepth } from "../generate/still.ts";

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A plot of each frame, in the frame's own format. */
export interface Panel extends Size {
  readonly draw: (frame: Frame) => Picture;
}

/** Opaque, and of limited range unless it is RGB. */
export function blackOf(format: PixelFormat, plane: PlaneLayout): number {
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

/** Lays planes of the inputs on black. `panels` is asked for each plane of the format. */
export function layout(
  format: PixelFormat,
  size: Size,
  panels: (index: number, plane: PlaneLayout) => PanelLayout["planes"][number]["panels"],
): Operation {
  return operation("layPanels", () => ({
    sampleBytes: format.sampleBytes,
    planes: format.planes.map((plane, i) => ({ ...blackPlane(format, plane, size), panels: panels(i, plane) })),
  }));
}

/** Takes the first plane from the first input, and the others from the second. */
export function lumaOver(format: PixelFormat, size: Size): Operation {
  return layout(format, size, (plane) => [{ input: Math.min(plane, 1), plane, left: 0 }]);
}

/** The panel alone, or to the right of the picture. */
export function withPanel(video: Video, panel: Panel, keepSource: boolean): Video {
  const { width, height } = keepSource
    ? { width: video.width + panel.width, height: Math.max(video.height, panel.height) }
    : panel;
  const beside = layout(video.format, { width, height }, (plane, { subsampleX }) => [
    { input: 0, plane, left: 0 },
    { input: 1, plane, left: video.width >> subsampleX },
  ]);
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

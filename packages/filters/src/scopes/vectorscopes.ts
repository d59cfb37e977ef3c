import { operation, Picture, type PixelFormat } from "@framefarm/core";
import type { Binning } from "@framefarm/native";
import { component } from "../color/color-value.ts";
import { levelAtDepth } from "../generate/still.ts";
import { lumaBox, shading } from "./boxes.ts";
import { backdrop, lumaOver, type Panel, shiftedBins } from "./panel.ts";

const [GREEN, YELLOW, RED, CYAN, BLUE, MAGENTA] = [0x913622, 0xd21092, 0x515af0, 0xaaa610, 0x29f06e, 0x6acade];
/** Down the ring at 8 bits: the last row of each band, and its colours at the left and at the right. */
const HUE_BANDS = [
  [26, GREEN, CYAN],
  [104, GREEN, BLUE],
  [191, YELLOW, BLUE],
  [197, RED, BLUE],
  [248, RED, MAGENTA],
  [256, RED, RED],
] as const;
const INNER_RADIUS = 124.9;

/** U runs to the right and V down. `rounding` is the part of a bin that is added to float samples. */
function chromaAxes(format: PixelFormat, bits: number, rounding: number): { across: Binning; down: Binning } {
  const float = format.bits === 32 && { before: 0.5, scale: 2 ** bits, after: rounding };
  return { across: { ...shiftedBins(format, 1, bits), ...float }, down: { ...shiftedBins(format, 2, bits), ...float } };
}

/** A square of all colours, each as bright as it is common. Illegal ones start darker. */
export function densityPanel(format: PixelFormat, bits: number): Panel {
  const [side, zoom] = [2 ** bits, 2 ** (bits - 8)];
  const size = { width: side, height: side };
  const colors = backdrop(format, size, (plane) => {
    if (!plane.chroma) return [];
    const shift = plane.name === "U" ? plane.subsampleX : plane.subsampleY;
    return Array.from({ length: side >> shift }, (_, i) => {
      const level = (i << shift) / zoom;
      const value = format.bits === 32 ? (Math.floor(level) - 128) / 255 : Math.floor(level * 2 ** (format.bits - 8));
      return plane.name === "U"
        ? { left: i, right: i + 1, top: 0, bottom: side, value }
        : { left: 0, right: side, top: i, bottom: i + 1, value };
    });
  });
  const shadesFrom = (floor: number): Float32Array =>
    Float32Array.from({ length: 236 - floor }, (_, count) =>
      format.bits === 32 ? (floor + count) / 255 : (floor + count) << (format.bits - 8),
    );
  const density = operation("levelDensity", () => ({
    sampleBytes: format.sampleBytes,
    ...chromaAxes(format, bits, 0.5),
    marked: Uint8Array.from({ length: side }, (_, bin) => Number(bin < 16 * zoom || bin > 240 * zoom)),
    shades: shadesFrom(16),
    markedShades: shadesFrom(0),
  }));
  const tint = lumaOver(format, size);
  return { ...size, draw: ({ picture }) => new Picture(tint, [new Picture(density, [picture]), colors]) };
}

/** The picture's own colours, within a square of the legal ones and a ring of hues that has a dot every 15 degrees. */
export function huePanel(format: PixelFormat, bits: number): Panel {
  const [side, zoom] = [2 ** bits, 2 ** (bits - 8)];
  const size = { width: side, height: side };
  const [near, far, length] = [16 * zoom, 240 * zoom, 224 * zoom + 1];
  const square = [near, far].flatMap((at) => [lumaBox(near, at, length, 1, 128), lumaBox(at, near, 1, length, 128)]);
  const levelsOf = (color: number): number[] =>
    format.planes.slice(0, 3).map((plane) => levelAtDepth(component(color, plane.name), format, plane, false));
  const ring = operation("hueRing", () => ({
    zoom,
    innerRadius: INNER_RADIUS,
    halfWidth: 1.5,
    bands: HUE_BANDS.map(([lastRow, left, right]) => ({ lastRow, left: levelsOf(left), right: levelsOf(right) })),
  }));
  // AviSynth+ rounds towards zero, which pulls in the dots at the top and the left.
  const place = (part: number): number => side / 2 - 1 + Math.trunc(Math.round(1 + INNER_RADIUS * zoom) * part + 0.5);
  const dots = Array.from({ length: 24 }, (_, i) => (i * Math.PI) / 12).map((angle) =>
    lumaBox(place(Math.cos(angle)), place(-Math.sin(angle)), 1, 1, 235),
  );
  const graticule = [shading(format, square), ring, shading(format, dots)].reduce(
    (under, layer) => new Picture(layer, [under]),
    backdrop(format, size, () => []),
  );
  // Floats are rounded to 16 bits first.
  const plot = operation("vectorscope", () => chromaAxes(format, bits, 2 ** (bits - 17)));
  return { ...size, draw: ({ picture }) => new Picture(plot, [picture, graticule]) };
}

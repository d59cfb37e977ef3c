import { operation, Picture, type Video } from "@framefarm/core";
import type { LevelDensity } from "@framefarm/native";
import { levelAtDepth } from "../generate/still.ts";
import { backdrop, lumaOver, type Panel, shiftedBins } from "./panel.ts";

/** How much brighter the marked columns are, in 8-bit levels. */
const MARK_LIFT = 68;

/** Each row shows the levels of that row of the picture, from black at the left to white at the right. */
export function classicPanel({ format, height }: Video, bits: number, markers: boolean): Panel {
  const [width, zoom] = [2 ** bits, 2 ** (bits - 8)];
  const [black, white] = [16 * zoom, 235 * zoom];
  // AviSynth+ has the middle line one column further left in YUY2.
  const middle = Math.ceil((black + white) / 2) - (format.packed ? 2 : 1);

  const tints = backdrop(format, { width, height }, (plane) => {
    if (!markers || !plane.chroma) return [];
    const [illegal, central] = plane.name === "U" ? [16, 160] : [160, 16];
    const stripe = (from: number, to: number, level: number) => ({
      left: Math.ceil(from / 2 ** plane.subsampleX),
      right: Math.ceil(to / 2 ** plane.subsampleX),
      top: 0,
      bottom: height,
      value: levelAtDepth(level, format, plane, false),
    });
    return [stripe(0, black, illegal), stripe(middle, middle + 1, central), stripe(white + 1, width, illegal)];
  });
  const density = operation("levelDensity", () => ({
    sampleBytes: format.sampleBytes,
    across: { ...shiftedBins(format, 0, bits), ...(format.bits === 32 && { scale: width - 1, after: 0.5 }) },
    marked: Uint8Array.from({ length: width }, (_, x) => Number(markers && (x < black || x > white || x === middle))),
    ...shadesAt(format.bits),
  }));
  const tint = lumaOver(format, { width, height });
  return { width, height, draw: ({ picture }) => new Picture(tint, [new Picture(density, [picture]), tints]) };
}

/** Brightness nears white exponentially, to within half an 8-bit level at a count of 255. Floats go through 16 bits. */
function shadesAt(bits: number): Pick<LevelDensity, "shades" | "markedShades"> {
  const unit = 2 ** (Math.min(bits, 16) - 8);
  const levels = Array.from({ length: 256 }, (_, count) =>
    count === 255 ? 235 * unit : Math.round(unit * (235 - 219 * (0.5 / 219) ** (count / 255))),
  );
  const lifted = levels.map((level) => level + MARK_LIFT * unit).filter((level) => level <= 235 * unit);
  const stored = (level: number): number => (bits === 32 ? level / 65535 : level);
  return { shades: Float32Array.from(levels, stored), markedShades: Float32Array.from(lifted, stored) };
}

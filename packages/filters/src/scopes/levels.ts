import {
  ColorRange,
  intProp,
  operation,
  Picture,
  type PixelFormat,
  type PlaneLayout,
  type PlaneName,
  type Video,
} from "@framefarm/core";
import type { Binning, Rectangle } from "@framefarm/native";
import { levelAtDepth } from "../generate/still.ts";
import { backdrop, type Panel, shiftedBins } from "./panel.ts";

const BAR_HEIGHT = 64;
/** The row at which each plane's chart starts. */
const TOPS: Readonly<Record<PlaneName, number>> = { Y: 0, U: 80, V: 160, R: 0, G: 80, B: 160, A: 0 };
/** The tint of illegal luma. */
const ILLEGAL: Partial<Record<PlaneName, number>> = { Y: 32, U: 16, V: 160 };
/** The luma behind the chroma charts: at their two ends, and its slopes away from neutral in 65,536ths. */
const RAMPS = [
  { chart: "U", low: 105, high: 20, falling: 122_880, rising: 24_001 },
  { chart: "V", low: 85, high: 40, falling: 99_515, rising: 47_397 },
] as const;

/** A bar chart for each plane. No bar counts more than `factor` percent of its plane's samples. */
export function levelsPanel(video: Video, bits: number, markers: boolean, factor: number): Panel {
  const { format } = video;
  const rgb = format.family === "rgb";
  const size = { width: 2 ** bits, height: 256 };
  const scales = backdrop(format, size, (plane) =>
    markers && plane.name !== "A" ? [...tints(format, plane, bits), ...centreLine(format, plane, bits)] : [],
  );
  const barsFor = (fullRange: boolean) =>
    operation("levelBars", () => ({
      planeCount: rgb ? 3 : 1,
      value: rgb ? format.peak : format.bits === 32 ? 235 / 255 : 235 << (format.bits - 8),
      height: BAR_HEIGHT,
      charts: format.planes.slice(0, 3).map((plane, i) => ({
        ...binsOf(format, i, plane.chroma, bits, fullRange),
        bottom: TOPS[plane.name] + BAR_HEIGHT + 2,
        limit: Math.floor(((video.width >> plane.subsampleX) * (video.height >> plane.subsampleY) * factor) / 100),
      })),
    }));
  const [full, limited] = [barsFor(true), barsFor(false)];
  return {
    ...size,
    draw: ({ picture, props }) => {
      const range = intProp(props, "_ColorRange");
      return new Picture((range === undefined ? rgb : range === ColorRange.full) ? full : limited, [picture, scales]);
    },
  };
}

/** The nearest level at a depth of `bits`. */
function binsOf(format: PixelFormat, plane: number, chroma: boolean, bits: number, fullRange: boolean): Binning {
  const shifted = shiftedBins(format, plane, bits);
  const float = format.bits === 32;
  if (!fullRange && !float) return { ...shifted, after: 0.5 };
  return {
    ...shifted,
    before: chroma && !float ? -(2 ** (format.bits - 1)) : 0,
    scale: fullRange ? (shifted.bins - 1) / format.peak : 255 << (bits - 8),
    after: (chroma ? shifted.bins / 2 : 0) + 0.5,
  };
}

function tints(format: PixelFormat, plane: PlaneLayout, bits: number): Rectangle[] {
  const { name, subsampleX, subsampleY } = plane;
  const extra = bits - 8;
  const columnOf = (level: number): number => (level << extra) >> subsampleX;
  const levelAt = (x: number): number => (x << subsampleX) >> extra;
  const stripe = (chart: PlaneName, left: number, right: number, level: number): Rectangle => ({
    left,
    right,
    top: TOPS[chart] >> subsampleY,
    bottom: ((TOPS[chart] + BAR_HEIGHT) >> subsampleY) + 1,
    value: levelAtDepth(level, format, plane, false),
  });
  const gradient = (chart: PlaneName, level: (x: number) => number): Rectangle[] =>
    Array.from({ length: columnOf(256) }, (_, x) => stripe(chart, x, x + 1, level(x)));

  const illegal = ILLEGAL[name];
  if (illegal === undefined) return gradient(name, levelAt);
  const ramps = format.family === "gray" ? [] : RAMPS.filter(({ chart }) => name === "Y" || name === chart);
  return [
    stripe("Y", 0, columnOf(16), illegal),
    stripe("Y", columnOf(236), columnOf(256), illegal),
    ...ramps.flatMap(({ chart, low, high, falling, rising }) =>
      gradient(chart, (x) => {
        if (x < columnOf(16) - 1) return plane.chroma ? 72 : low;
        if (x > columnOf(240)) return plane.chroma ? 184 : high;
        const away = x - columnOf(128);
        return plane.chroma ? levelAt(x) : (away * (away < 0 ? -falling : rising)) >> (16 + extra);
      }),
    ),
  ];
}

function centreLine(format: PixelFormat, plane: PlaneLayout, bits: number): Rectangle[] {
  if (plane.chroma) return [];
  const left = 2 ** (bits - 1);
  const value = format.bits === 32 ? 0.5 : 2 ** (format.bits - 1);
  const dashes = ((format.family === "gray" ? TOPS.Y : TOPS.V) + BAR_HEIGHT) / 4;
  return Array.from({ length: dashes }, (_, i) => ({
    left,
    right: left + 1,
    top: 4 * i + 2,
    bottom: 4 * i + 4,
    value,
  }));
}

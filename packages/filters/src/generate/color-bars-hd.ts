import {
  defineFilter,
  type PixelFormat,
  type PlaneLayout,
  pixelType,
  requirePixelFormat,
  VIDEO_LIMITS,
} from "@framefarm/core";
import type { Rectangle } from "@framefarm/native";
import { Fault, int, optional } from "@framefarm/script";
import { component } from "../color/color-value.ts";
import { levelAtDepth } from "./still.ts";
import { staticframes, testSignal } from "./test-signal.ts";

/** ARIB STD-B28 colours as BT.709 $YYUUVV. */
const BARS_75 = [0xb48080, 0xa82c88, 0x91932c, 0x853f34, 0x3fc1cc, 0x336dd4, 0x1cd478];
const [CYAN, BLUE, YELLOW, RED] = [0xbc9a10, 0x20f076, 0xdb108a, 0x3f66f0];
const PLUS_I = 0x3d679d;
const grey = (percent: number): number => (Math.round(16 + 2.19 * percent) << 16) | 0x8080;

/** Each patch between the two side panels, with its right edge in sixths of a bar. */
type Patches = readonly (readonly [color: number, right: number])[];

const PLUGE: Patches = [
  [grey(0), 9],
  [grey(100), 21],
  [grey(0), 26],
  [grey(-2), 28],
  [grey(0), 30],
  [grey(2), 32],
  [grey(0), 34],
  [grey(4), 36],
  [grey(0), 42],
];

const BANDS: readonly { readonly left: number; readonly patches: Patches; readonly right: number }[] = [
  { left: grey(40), patches: BARS_75.map((color, i) => [color, 6 * (i + 1)]), right: grey(40) },
  {
    left: CYAN,
    patches: [
      [PLUS_I, 6],
      [grey(75), 42],
    ],
    right: BLUE,
  },
  { left: YELLOW, patches: [[grey(0), 42]], right: RED },
  { left: grey(15), patches: PLUGE, right: grey(15) },
];

function pattern(width: number, height: number, format: PixelFormat, plane: PlaneLayout): Rectangle[] {
  const bar = Math.round((width * 3) / 28);
  const side = Math.max(0, Math.ceil((width - 7 * bar) / 2));
  const [strip, pluge] = [Math.round(height / 12), height - Math.round(height / 4)];
  const edges = [0, pluge - 2 * strip, pluge - strip, pluge, height];
  const rectangles = BANDS.flatMap(({ left, patches, right }, row) => {
    const colors = [left, ...patches.map(([color]) => color), right];
    const columns = [0, side, ...patches.map(([, sixths]) => side + Math.round((sixths * bar) / 6)), width];
    return colors.map((color, i) => ({
      left: columns[i] ?? 0,
      right: columns[i + 1] ?? 0,
      top: edges[row] ?? 0,
      bottom: edges[row + 1] ?? 0,
      value: levelAtDepth(component(color, plane.name), format, plane, false),
    }));
  });
  if (plane.chroma) return rectangles;
  // As in AviSynth+, the ramp climbs towards 236 and is truncated, so that at 8 bits it ends on white.
  const [black, span] = [levelAtDepth(16, format, plane, false), levelAtDepth(220, format, plane, false)];
  const ramp = Array.from({ length: 7 * bar }, (_, x) => {
    const level = black + (span * x) / (7 * bar);
    const value = format.bits === 32 ? level : Math.floor(level);
    return { left: side + x, right: side + x + 1, top: pluge - strip, bottom: pluge, value };
  });
  return [...rectangles, ...ramp];
}

const size = int({ min: 1, max: VIDEO_LIMITS.side });

export const colorBarsHd = defineFilter({
  name: "ColorBarsHD",
  summary: "An hour of ARIB STD-B28 colour bars in BT.709 4:4:4, YV24 by default, with the tone of ColorBars.",
  params: { width: optional(size, 1288), height: optional(size, 720), pixel_type: optional(pixelType()), staticframes },
  create: ({ width, height, pixel_type: format = requirePixelFormat("YV24") }) => {
    if (format.family !== "yuv" || format.subsampleX > 0) {
      throw new Fault(`pixel_type must be YV24 or another 4:4:4 format (got ${format.name})`);
    }
    return testSignal(format, width, height, (plane) => pattern(width, height, format, plane));
  },
});

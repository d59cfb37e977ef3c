import { defineFilter, type PixelFormat, type PlaneLayout, pixelType, requirePixelFormat } from "@framefarm/core";
import type { Rectangle } from "@framefarm/native";
import { Fault, int, optional } from "@framefarm/script";
import { component } from "../color/color-value.ts";
import { levelAtDepth } from "./still.ts";
import { staticframes, testSignal } from "./test-signal.ts";

/** SMPTE EG 1 colours in studio range, as $RRGGBB and as BT.601 $YYUUVV. */
const COLORS = {
  grey: [0xb4b4b4, 0xb48080],
  yellow: [0xb4b410, 0xa22c8e],
  cyan: [0x10b4b4, 0x839c2c],
  green: [0x10b410, 0x70483a],
  magenta: [0xb410b4, 0x54b8c6],
  red: [0xb41010, 0x4164d4],
  blue: [0x1010b4, 0x23d472],
  minusI: [0x10466a, 0x109e5f],
  plusQ: [0x481076, 0x10ae95],
  white: [0xebebeb, 0xeb8080],
  black: [0x101010, 0x108080],
  belowBlack: [0x070707, 0x078080],
  aboveBlack: [0x191919, 0x198080],
} as const;

type Color = keyof typeof COLORS;

/** Each bar, with its right edge in 84ths of the width. */
type Band = readonly (readonly [Color, number])[];

const sevenths = (...colors: Color[]): Band => colors.map((color, i) => [color, 12 * (i + 1)]);
const BARS = sevenths("grey", "yellow", "cyan", "green", "magenta", "red", "blue");
const CASTELLATIONS = sevenths("blue", "black", "magenta", "black", "cyan", "black", "grey");
const PLUGE: Band = [
  ["minusI", 15],
  ["white", 30],
  ["plusQ", 45],
  ["black", 60],
  ["belowBlack", 64],
  ["black", 68],
  ["aboveBlack", 72],
  ["black", 84],
];

export const colorBars = defineFilter({
  name: "ColorBars",
  summary: "An hour of SMPTE colour bars, with a 440 Hz tone that pulses on the right channel.",
  params: {
    width: optional(int(), 640),
    height: optional(int(), 480),
    pixel_type: optional(pixelType()),
    staticframes,
  },
  create: ({ width, height, pixel_type: format = requirePixelFormat("RGB32") }) => {
    if (format.family === "gray") throw new Fault(`pixel_type must be an RGB or YUV format (got ${format.name})`);
    return testSignal(format, width, height, (plane) => bars(width, height, format, plane));
  },
});

/** Edges fall on whole chroma samples. */
function bars(width: number, height: number, format: PixelFormat, plane: PlaneLayout): Rectangle[] {
  const [columns, rows] = [width >> format.subsampleX, height >> format.subsampleY];
  const [across, down] = [1 << (format.subsampleX - plane.subsampleX), 1 << (format.subsampleY - plane.subsampleY)];
  const rgb = format.family === "rgb";
  const edges = [0, Math.ceil((rows * 2) / 3), Math.ceil((rows * 3) / 4), rows];
  return [BARS, CASTELLATIONS, PLUGE].flatMap((band, row) =>
    band.map(([color, right], i) => ({
      left: Math.round((columns * (band[i - 1]?.[1] ?? 0)) / 84) * across,
      right: Math.round((columns * right) / 84) * across,
      top: (edges[row] ?? 0) * down,
      bottom: (edges[row + 1] ?? 0) * down,
      value: levelAtDepth(component(COLORS[color][rgb ? 0 : 1], plane.name), format, plane, false),
    })),
  );
}

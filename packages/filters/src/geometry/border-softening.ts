import type { Video } from "@framefarm/core";
import * as impulses from "../resize/impulse.ts";
import { resize } from "../resize/resample.ts";
import { onCanvas, type Tile } from "./canvas.ts";
import { cropped } from "./crop.ts";

export interface Borders {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

export const BORDER_RESAMPLERS = [
  "point",
  "bilinear",
  "bicubic",
  "lanczos",
  "lanczos4",
  "blackman",
  "spline16",
  "spline36",
  "spline64",
  "gauss",
  "sinc",
  "sinpow",
  "sinclin2",
  "userdefined2",
] as const;

export function borderImpulse(
  name: (typeof BORDER_RESAMPLERS)[number],
  p?: number,
  q?: number,
  s?: number,
): impulses.Impulse {
  const taps = (fallback: number): number => Math.trunc(p ?? fallback);
  return {
    point: () => impulses.point,
    bilinear: () => impulses.triangle,
    bicubic: () => impulses.cubic(p ?? 1 / 3, q ?? 1 / 3),
    lanczos: () => impulses.lanczos(taps(3)),
    lanczos4: () => impulses.lanczos(4),
    blackman: () => impulses.blackman(taps(4)),
    spline16: () => impulses.spline(2),
    spline36: () => impulses.spline(3),
    spline64: () => impulses.spline(4),
    // Blurrier than GaussResize's defaults.
    gauss: () => impulses.gaussian(p ?? 10, q ?? Math.E, s ?? 0),
    sinc: () => impulses.plainSinc(taps(4)),
    sinpow: () => impulses.sinPower(p ?? 2.5),
    sinclin2: () => impulses.fadedSinc(taps(15)),
    userdefined2: () => impulses.throughLevels(p ?? 121, q ?? 19, s ?? 2.3),
  }[name]();
}

/** A run of columns or of rows. */
interface Run {
  readonly start: number;
  readonly length: number;
}

/** Along one axis: an edge of the picture, or the picture between its edges. */
interface Zone {
  /** Infinite between the edges, where nothing is blurred along this axis. */
  readonly border: number;
  /** What the filter reads. */
  readonly context: Run;
  /** What is replaced, at a radius no larger than the border. */
  readonly replaced: (radius: number) => Run;
}

/** AviSynth+ filters at least this far to each side of an edge. */
const LEAST_REACH = 10;

function zones(before: number, size: number, after: number, reach: number, inwards: boolean): [Zone, ...Zone[]] {
  const edge = (border: number, around: (outside: number, inside: number) => number): Zone => {
    const run = (outside: number, wanted: number): Run => {
      const inside = Math.min(wanted, size);
      return { start: around(outside, inside), length: outside + inside };
    };
    const outside = Math.min(border, reach);
    return {
      border,
      context: run(outside, 2 * reach - outside),
      replaced: (radius) => run(radius, inwards ? radius : 0),
    };
  };
  const picture = { start: before, length: size };
  const edges = [edge(before, (outside) => before - outside), edge(after, (_, inside) => before + size - inside)];
  return [{ border: Infinity, context: picture, replaced: () => picture }, ...edges.filter(({ border }) => border > 0)];
}

/** Blurs across the edges between a picture and its borders, which would otherwise ring when scaled. */
export function softenBorders(video: Video, borders: Borders, radius: number, impulse: impulses.Impulse): Video {
  const { left, top, right, bottom } = borders;
  const { width, height, format } = video;
  // AviSynth+ rounds to the chroma grid in both directions alike, but for YUY2 not at all.
  const step = 1 << format.subsampleX;
  const grid = format.packed && left + right === 0 ? 1 : step;
  const onGrid = (size: number): number => Math.ceil(size / grid) * grid;
  const widest = onGrid(Math.abs(radius));
  const reach = onGrid(Math.max(LEAST_REACH, widest + Math.ceil(impulse.support)));

  const part = (source: Video, x: Run, y: Run): Video =>
    cropped(source, { left: x.start, top: y.start, width: x.length, height: y.length });
  const inPlace = ({ border, context: { length } }: Zone) => ({
    start: 0,
    length,
    size: length,
    force: border < Infinity,
  });
  const patch = (x: Zone, y: Zone): Tile => {
    const blurred = resize(part(video, x.context, y.context), {
      impulse,
      x: inPlace(x),
      y: inPlace(y),
      keepCenter: true,
      chromaLocation: "center",
    });
    const fitting = Math.min(widest, x.border, y.border);
    const [columns, rows] = [x.replaced(Math.ceil(fitting / step) * step), y.replaced(fitting)];
    const within = (run: Run, { context }: Zone): Run => ({ ...run, start: run.start - context.start });
    return { video: part(blurred, within(columns, x), within(rows, y)), left: columns.start, top: rows.start };
  };

  const [middleX, ...edgesX] = zones(left, width - left - right, right, reach, radius > 0);
  const [middleY, ...edgesY] = zones(top, height - top - bottom, bottom, reach, radius > 0);
  return onCanvas(video, [
    { video, left: 0, top: 0 },
    ...edgesX.map((x) => patch(x, middleY)),
    ...edgesY.map((y) => patch(middleX, y)),
    ...edgesY.flatMap((y) => edgesX.map((x) => patch(x, y))),
  ]);
}

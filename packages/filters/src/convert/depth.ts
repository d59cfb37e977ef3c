import { type Operation, operation, type PlaneLayout } from "@framefarm/core";
import type { AffineMap } from "@framefarm/native";

/** How samples stand for levels. */
export interface Coding {
  /** 32 means float. */
  readonly bits: number;
  readonly full: boolean;
}

const sampleBytesOf = (bits: number): number => (bits <= 8 ? 1 : bits === 32 ? 4 : 2);
const peakOf = (bits: number): number => (bits === 32 ? 1 : 2 ** bits - 1);

/** The value of black, or of neutral chroma, and the distance from there to white, or to the most saturated. */
function scaleOf({ bits, full }: Coding, { name, chroma }: PlaneLayout): { zero: number; span: number } {
  const step = bits === 32 ? 1 / 255 : 2 ** (bits - 8);
  if (chroma) return { zero: bits === 32 ? 0 : 128 * step, span: full ? peakOf(bits) / 2 : 112 * step };
  return full || name === "A" ? { zero: 0, span: peakOf(bits) } : { zero: 16 * step, span: 219 * step };
}

function recodingMap(from: Coding, to: Coding, plane: PlaneLayout): AffineMap | undefined {
  if (from.bits === to.bits && (from.full === to.full || plane.name === "A")) return undefined;
  const [a, b] = [scaleOf(from, plane), scaleOf(to, plane)];
  return {
    before: -a.zero,
    scale: Math.fround(b.span) / Math.fround(a.span),
    after: b.zero + (to.bits === 32 ? 0 : 0.5),
  };
}

function affine(bits: number, planes: readonly (AffineMap | undefined)[]): Operation[] {
  if (planes.every((map) => map === undefined)) return [];
  return [operation("affine", () => ({ sampleBytes: sampleBytesOf(bits), peak: peakOf(bits), planes }))];
}

/** The steps from one coding to another, rounding to the nearest value. */
export function recode(planes: readonly PlaneLayout[], from: Coding, to: Coding): Operation[] {
  return affine(
    to.bits,
    planes.map((plane) => recodingMap(from, to, plane)),
  );
}

export type Dither = "ordered" | "diffused";

/** The steps that leave `levelBits` bits' worth of levels in the coding `to`. Alpha is rounded, not dithered. */
export function dither(
  planes: readonly PlaneLayout[],
  from: Coding,
  to: Coding,
  method: Dither,
  levelBits: number,
): Operation[] {
  // An ordered pattern spans 8 bits at most, so deeper sources are first rounded to an even depth within that.
  const reach = method === "ordered" ? Math.max(8, (levelBits + 8) & ~1) : 16;
  const working = { bits: Math.min(from.bits, reach, 16), full: to.full };
  const shift = working.bits - levelBits;
  if (shift <= 0) return recode(planes, from, to);

  const isColor = ({ name }: PlaneLayout): boolean => name !== "A";
  const onColor = (map: AffineMap) => planes.map((plane) => (isColor(plane) ? map : undefined));
  // With fewer than 8 bits of levels, they are centred and later stretched, so that black and white survive.
  const coarse = levelBits < 8;
  const sampleBytes = sampleBytesOf(to.bits);
  const peak = peakOf(levelBits);
  const quantise =
    method === "ordered"
      ? operation("affine", () => {
          const before = coarse ? -(2 ** shift - 1) / 2 : 0;
          return { sampleBytes, peak, planes: onColor({ before, scale: 2 ** -shift, after: 0, dither: bayer(shift) }) };
        })
      : operation("diffuse", () => {
          const bias = coarse ? -(2 ** (shift - 1)) : 0;
          return { sampleBytes, peak, shift, bias, planeCount: planes.filter(isColor).length };
        });

  const spread = { before: 0, scale: coarse ? peakOf(to.bits) / peak : 2 ** (to.bits - levelBits), after: 0.5 };
  const finish = planes.map((plane) => {
    if (!isColor(plane)) return recodingMap(working, to, plane);
    return levelBits < to.bits ? spread : undefined;
  });
  return [...recode(planes, from, working), quantise, ...affine(to.bits, finish)];
}

/** Bayer's threshold pattern with values below 2 ** bits, tiled to 16 by 16. */
function bayer(bits: number): Float32Array {
  const order = Math.ceil(bits / 2);
  return Float32Array.from({ length: 256 }, (_, i) => {
    // AviSynth+ has its largest pattern transposed.
    const [x, y] = order === 4 ? [i >> 4, i & 15] : [i & 15, i >> 4];
    let value = 0;
    for (let bit = 0; bit < order; bit++) value = 4 * value + 2 * (((x ^ y) >> bit) & 1) + ((y >> bit) & 1);
    return value >> (bits % 2);
  });
}

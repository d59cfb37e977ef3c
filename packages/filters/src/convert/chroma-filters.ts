import { choice, type Param } from "@framefarm/script";
import * as impulses from "../resize/impulse.ts";

type ImpulseMaker = (first?: number, second?: number, third?: number) => impulses.Impulse;

/** The resizers by the names that `chromaresample` has for them, with their own parameters and defaults. */
export const NAMED_IMPULSES = {
  point: () => impulses.point,
  bilinear: () => impulses.triangle,
  bicubic: (b = 1 / 3, c = 1 / 3) => impulses.cubic(b, c),
  lanczos: (taps = 3) => impulses.lanczos(Math.trunc(taps)),
  lanczos4: () => impulses.lanczos(4),
  blackman: (taps = 4) => impulses.blackman(Math.trunc(taps)),
  spline16: () => impulses.spline(2),
  spline36: () => impulses.spline(3),
  spline64: () => impulses.spline(4),
  gauss: (p = 30, b = 2, s = 4) => impulses.gaussian(p, b, s),
  sinc: (taps = 4) => impulses.plainSinc(Math.trunc(taps)),
  sinpow: (p = 2.5) => impulses.sinPower(p),
  sinclin2: (taps = 15) => impulses.fadedSinc(Math.trunc(taps)),
  userdefined2: (b = 121, c = 19, s = 2.3) => impulses.throughLevels(b, c, s),
} satisfies Record<string, ImpulseMaker>;

/** A parameter that takes one of the keys of `table`. */
export function keyParam<Key extends string>(table: Readonly<Record<Key, unknown>>): Param<Key> {
  return choice(Object.keys(table).filter((key): key is Key => key in table));
}

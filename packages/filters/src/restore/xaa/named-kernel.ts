import { Fault } from "@framefarm/script";
import * as impulses from "../../resize/impulse.ts";

/** What a kernel's name leaves open: its lobes, or the `b` and `c` of a cubic, or a `p`. */
export interface KernelShape {
  readonly taps?: number | undefined;
  readonly a1?: number | undefined;
  readonly a2?: number | undefined;
}

type Maker = (shape: KernelShape) => impulses.Impulse;

const box: Maker = () => ({ support: 0.5, weight: (x) => Number(x <= 0.5) });
const bicubic: Maker = ({ a1 = 1 / 3, a2 = 1 / 3 }) => impulses.cubic(a1, a2);
const gauss: Maker = ({ a1 = 30 }) => impulses.gaussian(a1, 2, 4);

/** A sinc in Nuttall's window. */
function minimalLobes(taps: number): impulses.Impulse {
  const { support, weight } = impulses.plainSinc(taps);
  const terms = [0.355768, 0.487396, 0.144232, 0.012604];
  const window = (t: number): number => terms.reduce((sum, term, k) => sum + term * Math.cos(k * Math.PI * t), 0);
  return { support, weight: (x) => (x < support ? weight(x) * window(x / support) : 0) };
}

const FIXED: Readonly<Record<string, Maker>> = {
  Point: () => impulses.point,
  Rect: box,
  Box: box,
  Bilinear: () => impulses.triangle,
  Linear: () => impulses.triangle,
  Bicubic: bicubic,
  Cubic: bicubic,
  "Catmull-Rom": () => impulses.cubic(0, 0.5),
  CatRom: () => impulses.cubic(0, 0.5),
  Hermite: () => impulses.cubic(0, 0),
  "Mitchell-Netravali": () => bicubic({}),
  Mitchell: () => bicubic({}),
  Robidoux: () => impulses.cubic(0.3782, 0.3109),
  SoftCubic: () => impulses.cubic(0.75, 0.25),
  Gauss: gauss,
  Gaussian: gauss,
  Spline16: () => impulses.spline(2),
  Spline36: () => impulses.spline(3),
  Spline64: () => impulses.spline(4),
  SinPower: ({ a1 = 2.5 }) => impulses.sinPower(a1),
  SincLin2: ({ taps = 15 }) => impulses.fadedSinc(taps),
  UserDefined2: ({ a1 = 121, a2 = 19 }) => impulses.throughLevels(a1, a2, 2.3),
};

/** The number of taps may follow these names. */
const WITH_TAPS: Readonly<Record<string, Maker>> = {
  Lanczos: ({ taps = 3 }) => impulses.lanczos(taps),
  Blackman: ({ taps = 4 }) => impulses.blackman(taps),
  Blackmanminlobe: ({ taps = 4 }) => minimalLobes(taps),
  Sinc: ({ taps = 4 }) => impulses.plainSinc(taps),
  Spline: ({ taps = 4 }) => impulses.spline(taps),
};

export const TAPS = { min: 1, max: 100 } as const;

function lookUp(table: Readonly<Record<string, Maker>>, name: string): Maker | undefined {
  return Object.entries(table).find(([key]) => key.toLowerCase() === name)?.[1];
}

/** `param` gave the name, and `others` are the further words that it takes. */
export function kernelNamed(
  param: string,
  text: string,
  shape: KernelShape = {},
  others: readonly string[] = [],
): impulses.Impulse {
  const name = text.toLowerCase().replace(/resize$/, "");
  const fixed = lookUp(FIXED, name);
  if (fixed) return fixed(shape);
  const [, stem = "", digits] = /^([a-z]+)(\d+(?:\.\d+)?)?$/.exec(name) ?? [];
  if (stem === "softcubic") {
    const softness = Number(digits) / 100;
    if (softness > 1) throw new Fault(`${param} must have a softness from 0 to 100 (got "${text}")`);
    return impulses.cubic(softness, 1 - softness);
  }
  const tapped = lookUp(WITH_TAPS, stem);
  if (!tapped) {
    const names = [...others, ...Object.keys(FIXED), ...Object.keys(WITH_TAPS)];
    throw new Fault(`${param} must be one of ${names.join(", ")} (got "${text}")`);
  }
  const taps = digits === undefined ? shape.taps : Math.trunc(Number(digits));
  if (taps !== undefined && !(taps >= TAPS.min && taps <= TAPS.max))
    throw new Fault(`${param} must have ${TAPS.min} to ${TAPS.max} taps (got ${taps})`);
  return tapped({ taps });
}

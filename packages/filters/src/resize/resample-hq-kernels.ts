import { Fault } from "@framefarm/script";
import { NAMED_IMPULSES } from "../convert/chroma-filters.ts";
import { cubic, type Impulse } from "./impulse.ts";

interface Kernel {
  /** How many of the two arguments it reads. */
  readonly takes: number;
  readonly make: (first?: number, second?: number) => Impulse;
}

const fixed = (make: () => Impulse): Kernel => ({ takes: 0, make });

export const KERNELS = {
  Point: fixed(NAMED_IMPULSES.point),
  Bilinear: fixed(NAMED_IMPULSES.bilinear),
  Bicubic: { takes: 2, make: NAMED_IMPULSES.bicubic },
  "Catmull-Rom": fixed(() => cubic(0, 0.5)),
  "Mitchell-Netravali": fixed(NAMED_IMPULSES.bicubic),
  Hermite: fixed(() => cubic(0, 0)),
  Robidoux: fixed(() => cubic(0.378_215_755, 0.310_892_122)),
  SoftCubic: { takes: 1, make: (softness = 75) => cubic(softness / 100, 1 - softness / 100) },
  Lanczos: { takes: 1, make: NAMED_IMPULSES.lanczos },
  Lanczos4: fixed(NAMED_IMPULSES.lanczos4),
  Blackman: { takes: 1, make: NAMED_IMPULSES.blackman },
  Sinc: { takes: 1, make: NAMED_IMPULSES.sinc },
  Gaussian: { takes: 1, make: NAMED_IMPULSES.gauss },
  Spline16: fixed(NAMED_IMPULSES.spline16),
  Spline36: fixed(NAMED_IMPULSES.spline36),
  Spline64: fixed(NAMED_IMPULSES.spline64),
} satisfies Record<string, Kernel>;

/** `prefix` is that of the parameters' names. */
export function kernelImpulse(prefix: string, name: keyof typeof KERNELS, first?: number, second?: number): Impulse {
  const { takes, make }: Kernel = KERNELS[name];
  const unread = [first, second].findIndex((value, i) => value !== undefined && i >= takes);
  if (unread >= 0) throw new Fault(`${prefix}karg${unread + 1} has no meaning for the ${name} kernel; leave it out`);
  return make(first, second);
}

export function widened({ support, weight }: Impulse, factor: number): Impulse {
  return { support: support * factor, weight: (distance) => weight(distance / factor) };
}

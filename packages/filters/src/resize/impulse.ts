/** A resampling filter: `weight` at a distance of 0 or more from its centre, used out to `support`. */
export interface Impulse {
  readonly support: number;
  readonly weight: (distance: number) => number;
}

const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(high, value));
const sinc = (x: number): number => (Math.abs(x) < 1e-6 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

function windowedSinc(taps: number, window: (position: number) => number): Impulse {
  return { support: taps, weight: (x) => (x < taps ? sinc(x) * window(x / taps) : 0) };
}

// Parameters out of range are clamped, as in AviSynth+.

export const point: Impulse = { support: 0, weight: () => 1 };
export const triangle: Impulse = { support: 1, weight: (x) => Math.max(0, 1 - x) };

/** Mitchell and Netravali's family. */
export function cubic(b: number, c: number): Impulse {
  const weight = (x: number): number => {
    if (x < 1) return ((12 - 9 * b - 6 * c) * x ** 3 + (12 * b + 6 * c - 18) * x ** 2 + 6 - 2 * b) / 6;
    return x < 2 ? ((2 - x) ** 2 * (b * (2 - x) + 6 * c * (1 - x))) / 6 : 0;
  };
  return { support: 2, weight };
}

export function lanczos(taps: number): Impulse {
  return windowedSinc(clamp(taps, 1, 100), sinc);
}

export function blackman(taps: number): Impulse {
  return windowedSinc(
    clamp(taps, 1, 100),
    (t) => 0.42 + 0.5 * Math.cos(Math.PI * t) + 0.08 * Math.cos(2 * Math.PI * t),
  );
}

export function plainSinc(taps: number): Impulse {
  return { support: clamp(taps, 1, 150), weight: sinc };
}

/** A sinc whose outer half fades linearly. */
export function fadedSinc(taps: number): Impulse {
  const support = clamp(taps, 1, 30);
  return { support, weight: (x) => sinc(x) * Math.min(1, 2 - (2 * x) / support) };
}

/**
 * Spline16, 36 and 64: the weights with which the natural cubic spline through 2 × radius samples interpolates
 * between the middle two.
 */
export function spline(radius: number): Impulse {
  const pieces = Array.from({ length: radius }, (_, piece) => {
    const samples = Array.from({ length: 2 * radius }, (_, i) => Number(i === radius - 1 - piece));
    const bends = naturalSplineBends(samples);
    const at = (i: number) => ({ value: samples[i] ?? 0, bend: bends[i] ?? 0 });
    return [at(radius - 1), at(radius)] as const;
  });
  const weight = (x: number): number => {
    const ends = pieces[Math.floor(x)];
    if (!ends) return 0;
    const share = ({ value, bend }: (typeof ends)[0], t: number): number => value * t + (bend * (t ** 3 - t)) / 6;
    return share(ends[0], 1 - (x % 1)) + share(ends[1], x % 1);
  };
  return { support: radius, weight };
}

/** Second derivatives at evenly spaced samples. The system is diagonally dominant: each sweep more than halves the error. */
function naturalSplineBends(samples: readonly number[]): number[] {
  const bends = samples.map(() => 0);
  const around = (values: readonly number[], i: number): number => (values[i - 1] ?? 0) + (values[i + 1] ?? 0);
  for (let sweep = 0; sweep < 60; sweep++) {
    for (let i = 1; i < samples.length - 1; i++) {
      bends[i] = (6 * (around(samples, i) - 2 * (samples[i] ?? 0)) - around(bends, i)) / 4;
    }
  }
  return bends;
}

/** A support of 0 asks for the distance at which the weight has fallen to 1%. */
export function gaussian(sharpness: number, base: number, support: number): Impulse {
  const falloff = 0.1 * clamp(sharpness, 0.01, 100) * Math.log(clamp(base, 1.5, 3.5));
  return { support: clamp(support || Math.sqrt(4.6 / falloff), 0.1, 150), weight: (x) => Math.exp(-falloff * x * x) };
}

export function sinPower(width: number): Impulse {
  const weight = (x: number): number => {
    const angle = (Math.PI * x) / clamp(width, 1, 10);
    if (angle >= Math.PI) return 0;
    return angle < Math.PI / 2 ? Math.cos(angle) ** 1.8 : -(Math.cos(angle) ** 2) / (0.9 * angle);
  };
  return { support: 2, weight };
}

/** The band-limited curve through 1 at the centre, `b` one sample away and `c` two away, both as 8-bit video levels. */
export function throughLevels(b: number, c: number, support: number): Impulse {
  const pairAt = (x: number, distance: number, level: number): number =>
    ((clamp(level, -50, 250) - 16) / 219) * (sinc(x - distance) + sinc(x + distance));
  return { support: clamp(support, 1.5, 15), weight: (x) => sinc(x) + pairAt(x, 1, b) + pairAt(x, 2, c) };
}

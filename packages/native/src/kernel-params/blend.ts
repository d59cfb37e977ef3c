/** A sample of a plane of one of a kernel's inputs, from which a region starts. */
export interface PlaneCorner {
  input: number;
  plane: number;
  left: number;
  top: number;
}

/** What sample a of the base and b of the other plane aim at: a × base + b × over + a × b × product + offset. */
export interface BlendAim {
  base: number;
  over: number;
  product: number;
  offset: number;
  /** The sum loses its sign before the offset is added. */
  absolute?: boolean;
  /** The aim is rounded down. */
  whole?: boolean;
}

/** The weight is multiplied by mask × scale + bias, which is rounded down if `whole`. */
export interface BlendMask {
  at: PlaneCorner;
  scale: number;
  bias: number;
  whole: boolean;
}

/** Samples change only where `high` − `low` exceeds the threshold. */
export interface BlendGate {
  high: PlaneCorner;
  low: PlaneCorner;
  threshold: number;
}

/** Chroma fades to `neutral` as the blend of plane 0 goes below 0 or above `ceiling`, and is there after `reach`. */
export interface BlendBleach {
  neutral: number;
  ceiling: number;
  reach: number;
}

/**
 * Within a region, sample a becomes a + (aim − a) × weight, in 32-bit floats. For integer samples, `rounding` is added
 * to that step, which is then rounded down, and the result is clamped to 0…peak.
 */
export interface PlaneBlend {
  left: number;
  top: number;
  width: number;
  height: number;
  over: PlaneCorner;
  /** Without one, the aim is the sample of `over`. */
  aim?: BlendAim;
  weight: number;
  /** A further factor for each row of the region. */
  rowWeights?: Float32Array;
  rounding: number;
  mask?: BlendMask;
  gate?: BlendGate;
  bleach?: BlendBleach;
}

/** The first input is the base. A plane without a blend passes through. */
export interface Blend {
  peak: number;
  planes: readonly (PlaneBlend | undefined)[];
}

/** A weighted sum of planes of one size, on a finer or coarser grid. Integer results are truncated after `bias`. */
export interface RegriddedPlane {
  terms: readonly { plane: number; weight: number }[];
  bias: number;
  /** The window that is read. */
  left: number;
  top: number;
  width: number;
  height: number;
  /** 1 repeats each sample; -1 and -2 halve the size once or twice, rounding it up. */
  shiftX: number;
  shiftY: number;
  /** In halving a row, the weights of samples 2x − 1, 2x and 2x + 1. Rows are averaged. Edges repeat. */
  taps: readonly [number, number, number];
}

/** `keep` names a plane of the input, which passes through. */
export interface Regrid {
  peak: number;
  planes: readonly (RegriddedPlane | { keep: number })[];
}

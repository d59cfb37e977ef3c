/** In all of these, a plane without settings passes through from the first input. Numbers are sample values. */
interface PerPlane<Settings> {
  readonly peak: number;
  readonly planes: readonly (Settings | undefined)[];
}

/** A strength up to `low` gives 0, one above `high` the peak, and one between them itself. */
export interface MaskThresholds {
  readonly low: number;
  readonly high: number;
}

/** Functions of the samples a, b and c of the inputs. Integers saturate at 0 and the peak. */
export type SampleRule =
  | { readonly op: "invert" | "average" | "and" | "or" | "xor" | "andn" }
  /** a − b + neutral, and a + b − neutral. */
  | { readonly op: "makeDiff" | "addDiff"; readonly neutral: number }
  /** Of a + first and b + second. */
  | { readonly op: "min" | "max"; readonly first: number; readonly second: number }
  /** At most b + over, then at least c − under. */
  | { readonly op: "clamp"; readonly over: number; readonly under: number }
  /** A result that is left out is the sample itself. */
  | { readonly op: "binarize"; readonly threshold: number; readonly above?: number; readonly otherwise?: number }
  /** Masks |a − b|, or gives `cutValue` if the third input, from `measure`, has a sum above `cutSum`. */
  | ({ readonly op: "motion"; readonly cutSum: number; readonly cutValue: number } & MaskThresholds);

export type SampleCombination = PerPlane<SampleRule>;

/** Goes from the first input to the second by a plane of the third, which is shrunk by 2 ** subsample. */
export interface MaskedMerge
  extends PerPlane<{ readonly maskPlane: number; readonly subsampleX: number; readonly subsampleY: number }> {
  /** Where a shrunk mask's samples lie. */
  readonly siting: "center" | "left" | "topLeft";
}

export type EdgeDetector = "sobel" | "roberts" | "laplace" | "cartoon" | "prewitt" | "hprewitt" | "min/max";

/** Functions of a sample and its eight neighbours, which repeat beyond the edges. */
export type WindowRule =
  | ({ readonly op: EdgeDetector } & MaskThresholds)
  /** The strength is |Σ weight × sample| / divisor, rounded down for integer samples. */
  | ({ readonly op: "matrix"; readonly weights: Float32Array; readonly divisor: number } & MaskThresholds)
  /** Moves up, or down, to the mean of the neighbours, by at most `limit`. */
  | { readonly op: "inflate" | "deflate"; readonly limit: number };

export type WindowFiltering = PerPlane<WindowRule>;

/** The extreme of those samples at `offsets` that lie in the plane, at most `limit` beyond the sample's own value. */
export interface Morphology extends PerPlane<{ readonly limit: number }> {
  readonly maximum: boolean;
  /** Pairs of x and y. */
  readonly offsets: Int32Array;
}

/** The peak in each 8-connected area that is not 0 in the second input, if some of it is not 0 in the first. */
export type Hysteresis = PerPlane<true>;

/** (Σ weight × sample + rounding) / divisor, in 32-bit floats, and truncated for integer samples. */
export interface SeparableConvolution extends PerPlane<true> {
  /** Both are centred on the weight at half their length, rounded down. Samples repeat beyond the edges. */
  readonly horizontal: Float32Array;
  readonly vertical: Float32Array;
  /** Drops the sum's sign. */
  readonly absolute: boolean;
  readonly rounding: number;
  readonly divisor: number;
}

/**
 * The sum of absolute differences between a 16×16 block of the first input and the block at each place of the second,
 * with `low`…`high` stretched to 0…peak. A block's samples are `spacing` apart.
 */
export interface BlockMatching extends PerPlane<{ readonly left: number; readonly top: number }>, MaskThresholds {
  readonly spacing: number;
}

export type Statistic = "average" | "std" | "min" | "max" | "range" | "median";

/** Gives a row with a float for each plane, rounded for integer samples; 0 for a plane without a statistic. */
export type PlaneStatistics = PerPlane<Statistic>;

/** Lays the planes of the second input over those of the first. */
export interface PlanePasting {
  readonly planes: readonly ({ readonly left: number; readonly top: number } | undefined)[];
}

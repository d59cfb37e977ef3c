/** Decides where cubic interpolation will do. */
export interface NnediPrescreener {
  /** The pixels that one run decides: 1 from a window of 12×4, or 4 from one of 16×4. */
  span: 1 | 4;
  /** Layers of 4 neurons. Each has 4 weights for each of its inputs, and then 4 biases. */
  weights: Float32Array;
}

/**
 * Neurons come in panels of 32: 16 gates, whose activations are base-2 logarithms, and the 16 values that they weigh.
 * An activation is Σ weight × sample × scale / the window's standard deviation + bias.
 */
export interface NnediPredictor {
  columns: number;
  rows: number;
  /** Their predictions are averaged. */
  networks: number;
  /** By network, panel, sample of the window and neuron. Those of a neuron add up to 0. Integers, for 8-bit samples. */
  weights: Int16Array | Float32Array;
  scales: Float32Array;
  biases: Float32Array;
  /** A window with less variance gives its mean. */
  leastVariance: number;
}

/** Keeps the even rows if its argument is 1, else the odd ones, and interpolates the others. */
export interface Nnedi {
  sampleBytes: number;
  /** All rows of the input are kept, in a plane of twice the height. */
  doubles: boolean;
  /** Bounds for interpolated integers. A plane without them passes through, or has its rows repeated. */
  planes: readonly ({ low: number; high: number } | undefined)[];
  prescreener?: NnediPrescreener;
  predictor: NnediPredictor;
  /** The index of an OpenCL device, or -1 for the default one. It changes no bit, and the CPU stands in for it. */
  device?: number;
}

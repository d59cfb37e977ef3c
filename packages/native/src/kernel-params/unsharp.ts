/** Changes the first plane. The second input is a blurred copy, on which edges and detail are measured. */
export interface Unsharping {
  /** These two are numbered as in TUnsharp. */
  readonly type: number;
  readonly map: number;
  readonly gain: number;
  /** The edge magnitudes to sharpen, both included. These and the rest are in sample values. */
  readonly weakest: number;
  readonly strongest: number;
  /** The most overshoot or, for Xsharpen, the longest way to an extreme. */
  readonly limit: number;
  /** One 8-bit step. */
  readonly step: number;
  readonly peak: number;
}

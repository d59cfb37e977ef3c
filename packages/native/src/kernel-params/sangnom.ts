/** Its argument is the row of the output at which the kept field starts: 0 or 1. */
export interface SangNom {
  /** The input is that field, and not a frame that holds it. */
  readonly fromField: boolean;
  /** Planes 0, 1 and 2 are all listed, in that order, and the costs of each reach the edges of the subsampled next. */
  readonly sharesCosts: boolean;
  readonly peak: number;
  /** Others pass through. Where every direction costs more than `threshold`, the vertical one is taken. */
  readonly planes: readonly { plane: number; threshold: number }[];
}

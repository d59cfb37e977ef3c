/** Its argument is the row of the output at which the kept field starts: 0 or 1. */
export interface SangNom {
  /** The input is that field, and not a frame that holds it. */
  readonly fromField: boolean;
  readonly peak: number;
  /** Others pass through. Where every direction costs more than `threshold`, the vertical one is taken. */
  readonly planes: readonly { plane: number; threshold: number }[];
}

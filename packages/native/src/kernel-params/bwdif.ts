/**
 * Its inputs are the previous, the current and the next frame, and optionally one with the spatial guesses. Its argument
 * is 1 to keep the top field or 0 to keep the bottom one, plus 2 if that is the later of the frame's fields.
 */
export interface Bwdif {
  /** Motion up to this counts as none. */
  readonly threshold: number;
  readonly peak: number;
  /** The missing rows become `peak` where there is motion, and 0 elsewhere. */
  readonly showMotion: boolean;
}

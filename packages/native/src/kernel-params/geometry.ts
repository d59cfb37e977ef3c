/** Each input is copied to its corner, over the earlier ones. What falls outside the plane is dropped. */
export interface CanvasPlane {
  width: number;
  height: number;
  background: number;
  corners: readonly { left: number; top: number }[];
}

export interface CanvasLayout {
  planes: readonly CanvasPlane[];
}

/** Takes a row, or a column, from each input in turn. */
export interface LineInterleaving {
  columns: boolean;
}

/** Keeps every `interval`th column, from the one that its argument names. */
export interface ColumnPicking {
  interval: number;
}

/** Breaks each plane's samples into rows of a new width. `padding` completes the last. */
export interface Reflow {
  planes: readonly { width: number; padding: number }[];
}

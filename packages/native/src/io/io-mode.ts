export interface IoMode {
  /** Threads step in where the system refuses io_uring. */
  readonly queue: "uring" | "threads";
  /** O_DIRECT, on the file systems that have it. */
  readonly direct: boolean;
}

/** `queue` is the one in use, after any fallback. */
export interface IoStatus extends IoMode {
  /** What that queue has read and written since the process started. Reads from the page cache bypass it. */
  readonly queuedBytes: number;
  /** The part of those that went with O_DIRECT. */
  readonly directBytes: number;
  /** Held now for reading ahead and writing behind. */
  readonly bufferBytes: number;
}

/** docs/performance.md has the figures behind this choice. */
const AUTO: IoMode["queue"] = "threads";

/** An empty variable counts as unset. */
export function readIoMode(environment: Readonly<Record<string, string | undefined>>): IoMode {
  const queue = environment.FRAMEFARM_IO || "auto";
  const direct = environment.FRAMEFARM_IO_DIRECT || "0";
  if (queue !== "auto" && queue !== "uring" && queue !== "threads") {
    throw new Error(`FRAMEFARM_IO must be auto, uring or threads (got "${queue}")`);
  }
  if (direct !== "0" && direct !== "1") throw new Error(`FRAMEFARM_IO_DIRECT must be 0 or 1 (got "${direct}")`);
  return { queue: queue === "auto" ? AUTO : queue, direct: direct === "1" };
}

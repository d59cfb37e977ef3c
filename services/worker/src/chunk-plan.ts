import { MOST_CHUNKS, type Plan } from "@framefarm/contracts";

export interface FrameRange {
  readonly firstFrame: number;
  /** The frame after the last. */
  readonly endFrame: number;
}

/** About one group of pictures, so that the keyframes at the joins cost little. */
const DEFAULT_SECONDS = 10;

/** Undefined if `chunkFrames` would make too many. */
export function planChunks(
  { frames, fpsNum, fpsDen }: NonNullable<Plan["video"]>,
  chunkFrames: number | undefined,
): FrameRange[] | undefined {
  const length =
    chunkFrames ?? Math.max(1, Math.round((DEFAULT_SECONDS * fpsNum) / fpsDen), Math.ceil(frames / MOST_CHUNKS));
  const count = Math.ceil(frames / length);
  if (count > MOST_CHUNKS) return undefined;
  return Array.from({ length: count }, (_, i) => ({
    firstFrame: i * length,
    endFrame: Math.min(frames, (i + 1) * length),
  }));
}

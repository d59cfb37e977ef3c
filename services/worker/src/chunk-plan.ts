import { type JobOptions, MOST_CHUNKS, type Plan } from "@framefarm/contracts/jobs";
import { OutputError, type OutputFormat, usualKeyframeInterval } from "@framefarm/core";

export interface FrameRange {
  readonly firstFrame: number;
  /** The frame after the last. */
  readonly endFrame: number;
}

/** What is known of the frames without computing them. Each array has one entry a frame. */
export interface Survey {
  /** Equal for the same source frame, wherever it moves. */
  readonly marks?: Uint32Array;
  /** Not 0 where a scene starts. */
  readonly sceneStarts?: Uint8Array;
}

export type ChunkOptions = Pick<JobOptions, "chunkFrames" | "minChunkFrames" | "maxChunkFrames"> & {
  /** Shapes the default lengths. Without it they suit a codec that predicts frames. */
  readonly output?: OutputFormat;
};

type Track = Pick<NonNullable<Plan["video"]>, "frames" | "fpsNum" | "fpsDen">;

/** Every frame of these is a keyframe, so a cut costs no bits. */
const INTRA_CODECS: readonly string[] = ["prores", "ffv1", "png"];

/** SVT-AV1 codes the first group of pictures of a run about 3% larger than later ones, so its chunks hold more. */
const GROUPS_AT_MOST = { av1: 6, other: 3 } as const;

/** Above the rank of any frame within a scene. */
const SCENE_RANK = 2 ** 32;

/**
 * Whether a frame starts a chunk depends on the frames around it and not on its number, so an edit moves only the cuts
 * near it. Throws an OutputError if the options would make too many chunks.
 */
export function planChunks(track: Track, options: ChunkOptions, survey: Survey = {}): FrameRange[] {
  const { frames } = track;
  const { chunkFrames } = options;
  const starts: number[] = [];
  const tooMany = (): OutputError =>
    new OutputError(
      `a job may have ${MOST_CHUNKS} chunks: ${chunkFrames ? "chunkFrames" : "minChunkFrames"} must be at least ${Math.ceil(frames / MOST_CHUNKS)}`,
    );
  for (const start of chunkFrames ? fixedStarts(frames, chunkFrames) : chosenStarts(track, options, survey)) {
    if (starts.push(start) > MOST_CHUNKS) throw tooMany();
  }
  return starts.map((firstFrame, i) => ({ firstFrame, endFrame: starts[i + 1] ?? frames }));
}

function* fixedStarts(frames: number, length: number): Generator<number> {
  for (let start = 0; start < frames; start += length) yield start;
}

/** `max` is at least twice `min`, unless it is 1, so any stretch that is too long can be cut. */
function lengthLimits({ frames, fpsNum, fpsDen }: Track, options: ChunkOptions): { min: number; max: number } {
  const { output, minChunkFrames, maxChunkFrames } = options;
  const usual = usualKeyframeInterval({ num: fpsNum, den: fpsDen });
  const group = INTRA_CODECS.includes(output?.codec ?? "")
    ? Math.ceil(usual / 4)
    : Math.max(usual, Number(output?.encoderOptions?.keyint ?? 0));
  const wanted = Math.max(Math.ceil(group / 2), Math.ceil(frames / MOST_CHUNKS));
  const min = minChunkFrames ?? Math.max(1, Math.min(wanted, Math.floor((maxChunkFrames ?? Infinity) / 2)));
  const groups = GROUPS_AT_MOST[output?.codec === "av1" ? "av1" : "other"];
  return { min, max: maxChunkFrames ?? Math.max(groups * group, 3 * min) };
}

function* chosenStarts(track: Track, options: ChunkOptions, { marks, sceneStarts }: Survey): Generator<number> {
  const { min, max } = lengthLimits(track, options);
  // A cut within a scene costs a keyframe, so those keep further apart.
  const spacing = Math.max(min, Math.floor(max / 3));
  // Of two close starts, the one with the longer scene has more frames to gain from its keyframe.
  const sceneLength = (n: number): number => {
    if (!sceneStarts?.[n]) return 0;
    let length = 1;
    while (length < min && !sceneStarts[n + length]) length++;
    return length;
  };
  const rank = (n: number): number =>
    sceneLength(n) * SCENE_RANK + (marks && marks[n] !== marks[n - 1] ? scrambled(marks[n] ?? 0) : 0);
  const sceneRank = (n: number): number => (sceneStarts?.[n] ? rank(n) : 0);

  /** The best frame that leaves both sides long enough; among equals, the nearest to two groups of pictures. */
  const forcedCut = (start: number, end: number): number => {
    const [first, last] = [start + spacing, Math.min(start + max, end - spacing)];
    let best = Math.min(start + 2 * spacing, last);
    if (marks || sceneStarts) for (let n = first; n <= last; n++) if (rank(n) > rank(best)) best = n;
    return best;
  };

  let start = 0;
  for (const sceneEnd of [...(sceneStarts ? peaks(sceneRank, 0, track.frames, min) : []), track.frames]) {
    const anchors = marks && sceneEnd - start > max ? peaks(rank, start, sceneEnd, spacing) : [];
    for (const end of [...anchors, sceneEnd]) {
      for (; end - start > max; start = forcedCut(start, end)) yield start;
      yield start;
      start = end;
    }
  }
}

/**
 * The frames that outrank all others nearer than `distance`, the earlier winning a tie, and lie that far from both
 * ends. Rank 0 never wins. Most frames lose to a close neighbour, so this takes about log(distance) steps a frame.
 */
function peaks(rank: (n: number) => number, start: number, end: number, distance: number): number[] {
  const found: number[] = [];
  for (let n = start + distance; n <= end - distance; n++) {
    const own = rank(n);
    if (own === 0) continue;
    let step = 1;
    while (step < distance && rank(n - step) < own && rank(n + step) <= own) step++;
    if (step === distance) found.push(n);
  }
  return found;
}

/** Marks may simply count up; ranks must look random. */
function scrambled(mark: number): number {
  let bits = mark + 1;
  for (let round = 0; round < 3; round++) bits = Math.imul(bits ^ (bits >>> 15), 0x9e3779b1);
  return bits >>> 0;
}

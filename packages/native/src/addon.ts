import { createRequire } from "node:module";
import type { ColorTags, Fraction, KernelName, KernelParams, MediaFile } from "./kernels.ts";

export type KernelHandle = number & { readonly of: "kernel" };
export type TaskHandle = number & { readonly of: "task" };

/** A thread pool with its frame pool. A handle keeps its kernel or frame until it is released. */
export interface Executor {
  createKernel<Name extends KernelName>(name: Name, params: KernelParams[Name]): KernelHandle;
  releaseKernel(kernel: KernelHandle): void;
  /** Queues a run of the kernel, which starts when its inputs are ready. */
  submit(kernel: KernelHandle, argument: number, ...inputs: TaskHandle[]): TaskHandle;
  release(task: TaskHandle): void;
  /** Rejects with the error of the task, or of the input that failed. */
  wait(task: TaskHandle): Promise<void>;
  /** Blocks until the task is done, and copies out its planes without padding. */
  read(task: TaskHandle): Uint8Array[];
  bytesInUse(): number;
  /** Drops the tasks that have not started and all handles. */
  close(): void;
}

export interface PictureDescription extends ColorTags {
  readonly width: number;
  readonly height: number;
  readonly family: "yuv" | "rgb" | "gray";
  readonly bits: number;
  readonly subsampleX: number;
  readonly subsampleY: number;
  readonly alpha: boolean;
  readonly planar: boolean;
  readonly interlaced: boolean;
  readonly topFieldFirst: boolean;
}

export interface VideoIndex {
  /** The first picture. */
  readonly picture: PictureDescription;
  readonly packets: Uint8Array;
  readonly pictures: Int32Array;
  /** Each frame's timestamp in units of `timeBase`; NaN where it has none. */
  readonly times: Float64Array;
  readonly timeBase: Fraction;
  readonly nominalRate: Fraction;
  readonly sampleAspect: Fraction;
}

export interface AudioIndex {
  readonly rate: number;
  readonly channels: number;
  readonly format: "u8" | "s16" | "s32" | "flt";
  readonly samples: number;
  readonly startSeconds: number;
}

export interface AudioReader {
  /** `offset` counts bytes of interleaved samples. */
  read(offset: number, into: Uint8Array): void;
  close(): void;
}

export type TrackKind = "video" | "audio" | "other";

export interface Addon {
  readonly Executor: new (threads: number, memoryBudget: number) => Executor;
  readonly AudioReader: new (file: MediaFile, track: number, scratchFolder: string) => AudioReader;
  listTracks(file: MediaFile): TrackKind[];
  indexVideo(file: MediaFile, track: number, threads: number): VideoIndex;
  indexAudio(file: MediaFile, track: number): AudioIndex;
  /** Those that this CPU can run, best first; the last is plain scalar code. */
  vectorTargets(): string[];
  activeVectorTarget(): string;
  /** The rest of a sentence that says why the postprocess kernel cannot run these filters; empty if it can. */
  postprocessingProblem(filters: string): string;
  /** For the whole process; undefined goes back to the best. */
  useVectorTarget(name: string | undefined): void;
}

const require = createRequire(import.meta.url);

/** Loads on first use: linking FFmpeg takes longer than evaluating most scripts. */
export function addon(): Addon {
  return require("../build/Release/framefarm.node");
}

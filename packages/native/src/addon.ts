import { createRequire } from "node:module";
import { type IoMode, type IoStatus, readIoMode } from "./io/io-mode.ts";
import type { ColorTags, Fraction, MediaFile, MediaTrack } from "./kernel-params/media.ts";
import type { KernelName, KernelParams } from "./kernels.ts";
import { MissingLibraries, missingLibraries } from "./missing-libraries.ts";
import type { OpenClFunctions } from "./opencl.ts";
import type { SoundFunctions } from "./sound.ts";
import type { FontFunctions } from "./text.ts";

export type KernelHandle = number & { readonly of: "kernel" };
export type TaskHandle = number & { readonly of: "task" };

/** A thread pool with its frame pool. A handle keeps its kernel or frame until it is released. */
export interface Executor {
  createKernel<Name extends KernelName>(name: Name, params: KernelParams[Name]): KernelHandle;
  releaseKernel(kernel: KernelHandle): void;
  /** Names the account for the CPU time of the kernel's tasks that are submitted from now on. At first it is 0. */
  charge(kernel: KernelHandle, account: number): void;
  /** The CPU time of the tasks that have finished since the last call, without threads that kernels start. */
  takeSeconds(): { readonly account: number; readonly seconds: number }[];
  /** Queues a run of the kernel, which starts when its inputs are ready. */
  submit(kernel: KernelHandle, argument: number, ...inputs: TaskHandle[]): TaskHandle;
  /** Keeps back what is submitted until the next `flush`, `wait` or `read`, so that the threads are woken once. */
  hold(): void;
  flush(): void;
  release(task: TaskHandle): void;
  /** Whether the task is done, and without an error. */
  succeeded(task: TaskHandle): boolean;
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

/** Each is absent where the file does not say. */
export interface DisplayDescription {
  /** Degrees clockwise by which a player turns the picture, before it mirrors it left to right. */
  readonly rotation?: number;
  readonly mirrored?: boolean;
  /** Of the mastering display: x and y of red, green, blue and white. */
  readonly chromaticities?: readonly number[];
  /** These four are in cd/m². */
  readonly minLuminance?: number;
  readonly maxLuminance?: number;
  readonly maxContentLight?: number;
  readonly maxAverageLight?: number;
}

/** Bits of a picture's traits. `type` holds an AVPictureType. */
export const PictureTrait = { type: 7, repeatsField: 8, topFieldFirst: 16, interlaced: 32 } as const;

export interface VideoIndex {
  /** The first picture. */
  readonly picture: PictureDescription;
  readonly display: DisplayDescription;
  readonly packets: Uint8Array;
  readonly pictures: Int32Array;
  /** Empty unless every picture was decoded. */
  readonly hashes: Uint8Array;
  /** For each frame. */
  readonly traits: Uint8Array;
  /** Without those that an edit list hides. */
  readonly packetCount: number;
  /** It must then be decoded on one thread. */
  readonly damaged: boolean;
  /** The first frame of another size, or 0. */
  readonly resizedAt: number;
  /** As in broadcast and DVD streams. */
  readonly clockMayJump: boolean;
  /** Each frame's timestamp in units of `timeBase`; NaN where it has none. */
  readonly times: Float64Array;
  readonly timeBase: Fraction;
  readonly nominalRate: Fraction;
  readonly sampleAspect: Fraction;
}

export interface AudioTrack extends MediaTrack {
  /** By default, those of its first frame. */
  readonly rate?: number;
  readonly layout?: string;
  /** Whether holes in the timestamps become silence. */
  readonly fillGaps: boolean;
}

export interface AudioIndex {
  readonly rate: number;
  readonly channels: number;
  readonly format: "u8" | "s16" | "s32" | "flt";
  /** How many bits of a sample the codec uses; 0 if it does not say. */
  readonly bits: number;
  readonly channelMask: number;
  readonly samples: number;
  readonly startSeconds: number;
}

/** The coded frames of an MPEG-1 or MPEG-2 stream in file order, decodable or not. A pair of fields counts once. */
export interface MpegSurvey {
  readonly track: number;
  /** The bytes in each file of the stream. */
  readonly partSizes: Float64Array;
  /** Numbered as in a VideoIndex. */
  readonly packets: Int32Array;
  /** Of the container's packet in which the frame starts, from the start of the first file. */
  readonly positions: Float64Array;
  /** 1 for I, 2 for P and 3 for B. */
  readonly types: Uint8Array;
  /** Three for each frame: the mean, least and greatest quantiser scale. */
  readonly quantisers: Uint8Array;
}

export interface AudioReader {
  /** `offset` counts bytes of interleaved samples. */
  read(offset: number, into: Uint8Array): void;
  close(): void;
}

/** Reads as sources are read. */
export interface FileReader {
  /** Returns the count of bytes, which is short only at the end. */
  read(offset: number, into: Uint8Array): number;
  close(): void;
}

/** Writes as chunks are written. An error is thrown by `finish` at the latest. */
export interface FileWriter {
  write(bytes: Uint8Array): void;
  finish(): void;
}

export interface ImageDescription {
  readonly width: number;
  readonly height: number;
  /** libav's name for it. */
  readonly decoder: string;
  /** The images of a TIFF or Netpbm file; counted only for an animation. */
  readonly pages: number;
  /** Of a GIF's first image; otherwise 0. */
  readonly delayMilliseconds: number;
  /** For a bitmap, if it is an uncompressed BMP or EBMP: libav's name for its pixel format. */
  readonly bitmapFormat?: string;
}

export type TrackKind = "video" | "audio" | "other";

export interface Addon extends FontFunctions, OpenClFunctions, SoundFunctions {
  readonly Executor: new (threads: number, memoryBudget: number) => Executor;
  threadCpuSeconds(): number;
  processCpuSeconds(): number;
  readonly AudioReader: new (track: AudioTrack, scratchFolder: string) => AudioReader;
  readonly FileReader: new (path: string) => FileReader;
  readonly FileWriter: new (path: string) => FileWriter;
  /** For the files that the process opens from now on. */
  useIo(mode: IoMode): void;
  ioStatus(): IoStatus;
  /** Gives the reason if the content is no image, and throws if the file cannot be read. */
  describeImage(file: MediaFile, purpose: "still" | "bitmap" | "animation"): ImageDescription | string;
  listTracks(file: MediaFile): TrackKind[];
  indexVideo(track: MediaTrack, thorough: boolean): VideoIndex;
  indexAudio(track: AudioTrack): AudioIndex;
  /** Sends a request to the worker of this render process, and blocks until it is answered. */
  askWorker(json: string, body: Uint8Array): Buffer;
  /** Why a worker could not be reached, if that has happened on any thread since the last call. */
  takeLinkFailure(): string | undefined;
  /** Of the video stream with that PID or, without one, of the first. */
  surveyMpeg(file: MediaFile, pid: number | undefined, threads: number): MpegSurvey;
  /** Loads a plugin's shared library for the `plugin` kernel, under `id`, and gives the names of its kernels. */
  openKernelLibrary(id: string, path: string): string[];
  /** By name, of the loaded libraries that make pixels, sound or packets. */
  libraryVersions(): Record<string, string>;
  /** Those that this CPU can run, best first; the last is plain scalar code. */
  vectorTargets(): string[];
  activeVectorTarget(): string;
  /** The rest of a sentence that says why the postprocess kernel cannot run these filters; empty if it can. */
  postprocessingProblem(filters: string): string;
  /** For the whole process; undefined goes back to the best. */
  useVectorTarget(name: string | undefined): void;
}

const require = createRequire(import.meta.url);
let loaded: Addon | undefined;

function link(path: string): Addon {
  try {
    return require(path);
  } catch (error) {
    const missing = missingLibraries(error, () => require.resolve(path));
    throw missing.length > 0 ? new MissingLibraries(missing) : error;
  }
}

/** Loads on first use: linking FFmpeg takes longer than evaluating most scripts. FRAMEFARM_ADDON names another build. */
export function addon(): Addon {
  if (loaded) return loaded;
  const native: Addon = link(process.env.FRAMEFARM_ADDON ?? "../build/Release/framefarm.node");
  native.useIo(readIoMode(process.env));
  loaded = native;
  return native;
}

import type { AlphaFromLuma, ColorKey } from "./kernel-params/alpha.ts";
import type { CommonestColor, DarkRuns, GreyNoise, SimilarityHold } from "./kernel-params/avextensions.ts";
import type { Blend, Regrid } from "./kernel-params/blend.ts";
import type { Bwdif } from "./kernel-params/bwdif.ts";
import type { Curves, RangeMarks, SectorMask } from "./kernel-params/color.ts";
import type { ByteRetyping, ColorMatrix, TransferCurve } from "./kernel-params/conversion.ts";
import type { Canny, GradientMask } from "./kernel-params/edge-masks.ts";
import type { Eedi2, Eedi3 } from "./kernel-params/eedi.ts";
import type { Evaluation } from "./kernel-params/evaluate.ts";
import type { CanvasLayout, ColumnPicking, LineInterleaving, Reflow } from "./kernel-params/geometry.ts";
import type * as MaskTools from "./kernel-params/masktools.ts";
import type {
  AudioEncoding,
  Destination,
  EncodingChanges,
  ImageReading,
  MediaFile,
  MediaTrack,
  Raster,
  VideoEncoding,
} from "./kernel-params/media.ts";
import type { Nnedi } from "./kernel-params/nnedi.ts";
import type { PluginKernel } from "./kernel-params/plugin.ts";
import type { StencilModes } from "./kernel-params/rgtools.ts";
import type { SangNom } from "./kernel-params/sangnom.ts";
import type { BoxShading, HueRing, LevelBars, LevelDensity, Vectorscope } from "./kernel-params/scopes.ts";
import type { SpatialSoftening, TemporalSoftening } from "./kernel-params/soften.ts";
import type { Unsharping } from "./kernel-params/unsharp.ts";
import type { MaskBlend, TextMask } from "./text.ts";

/** The parameters of each kernel in the addon, by its name. Planes are listed in the order Y U V A or G B R A. */
export interface KernelParams {
  constant: { planes: readonly { width: number; height: number; sampleBytes: number; samples: Samples }[] };
  paint: {
    sampleBytes: number;
    planes: readonly { width: number; height: number; background: number; rectangles: readonly Rectangle[] }[];
  };
  plugin: PluginKernel;
  textMask: TextMask;
  blendMask: MaskBlend;
  blend: Blend;
  regrid: Regrid;
  /** Gives the CRC-32 of the listed planes, interleaved in that order; each counts as often as it is listed. */
  checksum: { packing: readonly number[]; bottomUp: boolean };
  /** With `whole`, it gives all planes of its input as they are, and `planes` must be empty. */
  view: { planes: readonly PlaneWindow[]; whole?: true };
  colorKey: ColorKey;
  alphaFromLuma: AlphaFromLuma;
  /** A plane without a map passes through. Integer results are truncated and clamped to 0…peak. */
  affine: { sampleBytes: number; peak: number; planes: readonly (AffineMap | undefined)[] };
  /** Adds `bias` to the first `planeCount` planes and drops their low `shift` bits by error diffusion. */
  diffuse: { sampleBytes: number; peak: number; shift: number; bias: number; planeCount: number };
  /**
   * Gives a row of three doubles for each listed plane: sum, minimum and maximum of its samples or, with a second
   * input, of the absolute differences.
   */
  measure: { planes: readonly number[] };
  /** Gives a row of 32-bit counts: peak + 1 of them, or for float samples 65,536, of sample × 65,535 + offset. */
  histogram: { plane: number; peak: number; offset: number };
  levelDensity: LevelDensity;
  levelBars: LevelBars;
  vectorscope: Vectorscope;
  hueRing: HueRing;
  shadeBoxes: BoxShading;
  /** Plots the second input, a row of 16-bit stereo sound, on the top left 512×512 of an 8-bit first plane. */
  stereoTrace: Record<string, never>;
  resample: {
    sampleBytes: number;
    peak: number;
    verticalFirst: boolean;
    planes: readonly { horizontal?: ResampleAxis; vertical?: ResampleAxis }[];
  };
  nnedi: Nnedi;
  mirror: Record<string, never>;
  transpose: Record<string, never>;
  canvas: CanvasLayout;
  interleaveLines: LineInterleaving;
  pickColumns: ColumnPicking;
  reflow: Reflow;
  /** Even rows come from the first input, and odd rows from the second. Fields give all their rows, frames half. */
  weave: { fromFields: boolean };
  /** 16-bit planes become 8-bit ones of twice the height, with the high bytes on top. */
  stackBytes: Record<string, never>;
  unstackBytes: Record<string, never>;
  retypeBytes: ByteRetyping;
  colorMatrix: ColorMatrix;
  transferCurve: TransferCurve;
  /** swscale. Formats are planar pixel formats, and `scaler` is an SWS_ flag. */
  scale: {
    input: { format: string; matrix: number; full: boolean };
    format: string;
    width: number;
    height: number;
    scaler: number;
  };
  /** libpostproc, on 8-bit YUV or grey. It filters its inputs in turn, and gives the last. */
  postprocess: { filters: string; subsampleX: number; subsampleY: number };
  /** For 8-bit 4:4:4: each of three planes becomes (Σ weight × input plane + bias) >> shift, clamped. */
  mixPlanes: { shift: number; planes: readonly { weights: readonly number[]; bias: number }[] };
  /** Its argument is the hint. `packing` names the plane of each byte in a repeating group. */
  hint: { packing: readonly number[]; bottomUp: boolean };
  /** Its argument is the packet of the input picture, among the `packets` of a VideoIndex. */
  showQuantisers: { file: MediaFile; track: number; packets: Uint8Array };
  /** Integer samples index their plane's table, or take its last entry. A plane without one passes through. */
  lookup: { planes: readonly (Uint16Array | undefined)[] };
  /** A plane without a range passes through. */
  clamp: { planes: readonly (SampleRange | undefined)[] };
  chain: { stages: readonly ChainStage[] };
  turnChroma: ChromaTurn;
  maskChroma: SectorMask;
  markRange: RangeMarks;
  curve: Curves;
  /** Each plane goes through its passes in order. After each, integer samples are rounded and clamped to 0…peak. */
  convolve: { peak: number; planes: readonly (readonly Convolution[])[] };
  evaluate: Evaluation;
  greyNoise: GreyNoise;
  holdSimilar: SimilarityHold;
  commonestColor: CommonestColor;
  darkRuns: DarkRuns;
  combineSamples: MaskTools.SampleCombination;
  mergeByMask: MaskTools.MaskedMerge;
  filterWindow: MaskTools.WindowFiltering;
  morphology: MaskTools.Morphology;
  hysteresis: MaskTools.Hysteresis;
  convolveSeparably: MaskTools.SeparableConvolution;
  matchBlock: MaskTools.BlockMatching;
  planeStatistics: MaskTools.PlaneStatistics;
  pastePlanes: MaskTools.PlanePasting;
  removeGrain: StencilModes;
  /** Its second input is the reference. */
  repair: StencilModes;
  /** Its modes are those of MedianMode. */
  median: StencilModes;
  /** The previous, current and next frames of the reference follow its first input. */
  temporalRepair: StencilModes;
  unsharp: Unsharping;
  softenInTime: TemporalSoftening;
  softenInSpace: SpatialSoftening;
  gradientMask: GradientMask;
  canny: Canny;
  sangNom: SangNom;
  bwdif: Bwdif;
  eedi2: Eedi2;
  eedi3: Eedi3;
  /** Its argument is the frame number. `format` is a planar pixel format, and `scaler` an SWS_ flag. */
  decodeVideo: MediaTrack & {
    packets: Uint8Array;
    pictures: Int32Array;
    hashes: Uint8Array;
    format: string;
    width: number;
    height: number;
    scaler: number;
  };
  /** Its argument is the frame number. An input stands in for an image that is damaged or has another size. */
  readImage: ImageReading & { file: MediaFile };
  /** Between planar formats of RGB or grey, at full range. */
  convertImage: { from: string; to: string };
  /** Gives a row with the bytes of a file. Frames go from `input` to the samples of `planar` and the layout of `format`. */
  encodeImage: { input: string; planar: string; format: string } & (
    | { encoder: string /** For a glance: a larger PNG, or a rougher JPEG. */; fast?: boolean }
    | (Raster & { header: Uint8Array })
  );
  /**
   * `packing` names the plane of each sample in a repeating group; empty writes plane after plane. A last run without
   * an input finishes the file.
   */
  writeRaw: ({ path: string } | { descriptor: number }) & {
    header: string;
    frameHeader: string;
    packing: readonly number[];
  };
  /** Its argument is a WriteStep. At a variable rate, `frameTimes` has the second at which each frame starts, and the last ends. */
  writeMedia: Destination & {
    video?: VideoEncoding;
    changes?: EncodingChanges;
    audio?: AudioEncoding;
    frameTimes?: Float64Array;
  };
  /**
   * Its argument counts the chunks, and the paths are those of packet files. One more run finishes the file and, if the
   * chunks have frame times, gives a row of one double: the second at which they say that the last frame starts.
   */
  join: Destination & { chunks: readonly { path: string; frames: number }[]; sound?: string };
  /** `spanSeconds` is the time from the first frame's start to the last one's. */
  verify: { file: MediaFile; frames: number; spanSeconds: number; soundSeconds: number };
}

export type KernelName = keyof KernelParams;
export type Samples = Uint8Array | Uint16Array | Float32Array;

export const WriteStep = { picture: 0, sound: 1, finish: 2 } as const;

export interface Rectangle {
  left: number;
  top: number;
  right: number;
  bottom: number;
  value: number;
}

export interface PlaneWindow {
  input: number;
  plane: number;
  left: number;
  top: number;
  width: number;
  height: number;
  /** 2 takes a field, and -1 flips. */
  rowStep: number;
}

/** out = (in + before + dither) × scale + after, in 32-bit floats. */
export interface AffineMap {
  before: number;
  scale: number;
  after: number;
  /** 16 rows of 16, repeated over the plane. */
  dither?: Float32Array;
}

/** Output i is the sum of `taps` inputs from offsets[i] on, times weights from i × taps on, which add up to 1. */
export interface ResampleAxis {
  sourceSize: number;
  taps: number;
  offsets: Int32Array;
  weights: Float64Array;
}

/** Kernels of one input, which run in turn on a frame or, as a frame of its own, on one plane. */
export interface ChainStage {
  plane?: number;
  steps: readonly { kernel: KernelName; params: object }[];
  /** Each makes a sample from that sample alone, wherever it lies. */
  mapsSamples?: boolean;
}

/** Both ends are values that the samples' type can hold. NaN becomes `low`. */
export interface SampleRange {
  low: number;
  high: number;
}

/** (U, V) − neutral + dither is turned and scaled; then `rounding` and `neutral` are added. Integers are truncated. */
export interface ChromaTurn extends SampleRange {
  neutral: number;
  /** In degrees, from V towards U. */
  hue: number;
  gain: number;
  /** A power of two for fixed-point arithmetic, which truncates to so many steps a unit; 0 for none. */
  gainSteps: number;
  rounding: number;
  /** 16 rows of 16, repeated over the plane. */
  dither?: Float32Array;
  /** Colours outside it are only clamped. */
  sector?: ChromaSector;
}

/** Hues are degrees from U towards V, and may wrap past 360. The rest are distances from neutral, in sample values. */
export interface ChromaSector {
  startHue: number;
  endHue: number;
  inner: number;
  outer: number;
  /** The gain fades to 1 over this distance inside `inner` and outside `outer`, but ends at `reach`. */
  feather: number;
  reach: number;
}

/** out = Σ weight × sample / divisor + bias, summed in 32-bit floats. Samples repeat beyond the edges. */
export interface Convolution {
  /** Row after row, centred on the output; the numbers of rows and of columns are odd. */
  weights: Float32Array;
  columns: number;
  divisor: number;
  bias: number;
}

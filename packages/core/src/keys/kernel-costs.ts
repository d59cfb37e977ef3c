import type { KernelName, KernelParams } from "@framefarm/native";

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** What one run of a kernel takes. */
export interface Effort {
  /** Of its first plane, given that of its first input. */
  readonly size: (input: Size) => Size;
  /** For each pixel of that; a table look-up is 1. */
  readonly weight: number;
}

type ByKernel<Result> = { readonly [Name in KernelName]?: (params: KernelParams[Name]) => Result };

const fixed = ({ width, height }: Size = { width: 0, height: 0 }): Effort["size"] => {
  return () => ({ width, height });
};

/** Others count as keeping the size. */
const SIZES: ByKernel<Effort["size"]> = {
  decodeVideo: fixed,
  readImage: fixed,
  scale: fixed,
  textMask: fixed,
  constant: ({ planes }) => fixed(planes[0]),
  paint: ({ planes }) => fixed(planes[0]),
  view: ({ planes }) => fixed(planes[0]),
  canvas: ({ planes }) => fixed(planes[0]),
  plugin: ({ planes }) => fixed(planes[0]),
  resample: ({ planes: [plane] }) => {
    const [width, height] = [plane?.horizontal?.offsets.length, plane?.vertical?.offsets.length];
    return (input) => ({ width: width ?? input.width, height: height ?? input.height });
  },
  transpose: () => (input) => ({ width: input.height, height: input.width }),
  weave: ({ fromFields }) => taller(fromFields),
  nnedi: ({ doubles }) => taller(doubles),
};

function taller(doubles: boolean): Effort["size"] {
  return ({ width, height }) => ({ width, height: doubles ? 2 * height : height });
}

/** Orders of magnitude, as they only decide which chunks start first. */
const WEIGHTS: ByKernel<number> = {
  view: () => 0,
  decodeVideo: () => 10,
  readImage: () => 50,
  resample: ({ planes: [plane] }) => ((plane?.horizontal?.taps ?? 0) + (plane?.vertical?.taps ?? 0)) / 2,
  nnedi: ({ predictor, prescreener }) => 10 + predictor.weights.length / (prescreener ? 200 : 20),
  eedi3: () => 500,
  eedi2: () => 100,
  sangNom: () => 10,
  softenInSpace: () => 10,
  postprocess: () => 10,
  chain: ({ stages }) => Math.ceil(stages.length / 3),
  bwdif: () => 4,
  evaluate: () => 4,
  convolve: () => 4,
  plugin: () => 4,
};

export function effortOf<Name extends KernelName>(kernel: Name, params: KernelParams[Name]): Effort {
  return { size: SIZES[kernel]?.(params) ?? ((input) => input), weight: WEIGHTS[kernel]?.(params) ?? 1 };
}

import type { Parameter } from "../language/signatures.ts";

export interface Range {
  readonly min: number;
  readonly max: number;
  readonly step: number;
}

export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly frames: number;
  readonly pixelType: string;
}

const ANY_PICTURE: Picture = { width: 1920, height: 1080, frames: 1000, pixelType: "YV12" };

/** A declared range of more steps than this is a safety limit, and too coarse to drag over. */
const WIDEST = 1024;

type Usual = readonly [names: RegExp, min: number, max: number, step?: number];

/** By `filter.parameter`; the first match counts. Sizes move in twos, which subsampled chroma needs. */
function usualRanges({ width, height, frames, pixelType }: Picture): Usual[] {
  const bits = /PS$|Y32/.test(pixelType) ? 32 : Number(/(?:P|^Y)(1[0246])$/.exec(pixelType)?.[1] ?? 8);
  const peak = bits === 32 ? 1 : /^RGB(48|64)$/.test(pixelType) ? 65535 : 2 ** bits - 1;
  const sample = bits === 32 ? 0.005 : 1;
  return [
    [/^tweak\.hue$/, -180, 180, 1],
    [/^tweak\.bright$/, -128, 128, 1],
    [/^tweak\.(sat|cont)$/, 0, 3],
    [/^coloryuv\.(gain|off|cont|gamma)_/, -256, 256, 1],
    [/^rgbadjust\.[rgba]$/, 0, 3],
    [/^rgbadjust\.[rgba]b$/, -peak, peak, sample],
    [/^rgbadjust\.[rgba]g$|^levels\.gamma$/, 0.1, 4],
    [/\.(in|out)put_(low|high)$|\.(min|max)_(luma|chroma)$/, 0, peak, sample],
    [/^blur\.amount/, -1, 1.58],
    [/^sharpen\.amount/, -1.58, 1],
    [/^tunsharp\.strength$/, 0, 512],
    [/^(bicubicresize|bob)\.[bc]$/, -1, 1],
    [/^mt_.*\.[yuva]$/, 1, 5, 1],
    [/^crop\.width$/, -width, width, 2],
    [/^crop\.height$/, -height, height, 2],
    [/\.src_(left|top)$/, -64, 64, 0.25],
    [/\.(left|right|x1|x2)$/, 0, width / 2, 2],
    [/\.(top|bottom)$/, 0, height / 2, 2],
    [/\.(target_|src_|f)?width$/, 16, 2 * width, 2],
    [/\.(target_|src_|f)?height$/, 16, 2 * height, 2],
    [/^(overlay|layer)\.x$/, -width, width, 1],
    [/^(overlay|layer)\.y$/, -height, height, 1],
    [/\.x$/, -1, width, 1],
    [/\.y$/, -1, height, 1],
    [/\.(num_frames|overlap)$/, 0, Math.min(frames, 250)],
    [/\.(\w+_frame|start|end|length)$/, 0, frames],
    [/\.(opacity|\w*weight)$/, 0, 1],
    [/\.(start|end)hue$|angle$/, 0, 360, 1],
    [/\.(min|max)sat$/, 0, 150, 1],
    [/\.fps$/, 1, 120, 0.5],
    [/\.size$/, 4, 200, 1],
    [/\.sigma$/, 0, 10],
    [/radius$|\.taps$/, 1, 16],
    [/thresh|\.th[ryct\d]|\.tol[rgb]$|\.scenechange$/, 0, 255, 1],
  ];
}

/** A range to drag over. It holds `value`, and otherwise stays within what the declaration allows. */
export function rangeOf(filter: string, parameter: Parameter, value: number | undefined, picture = ANY_PICTURE): Range {
  const { min: least = -Infinity, max: most = Infinity, type } = parameter;
  const fallback = typeof parameter.default === "number" ? parameter.default : undefined;
  const key = `${filter}.${parameter.name}`.toLowerCase();
  const usual = usualRanges(picture).find(([names]) => names.test(key));
  const size = Math.max(Math.abs(value ?? 0), Math.abs(fallback ?? 0));
  const reach = size > 0 ? roundUp(size * 3) : type === "int" ? 20 : 10;
  const signed = (value ?? 0) < 0 || (type === "float" && !fallback && size === 0);
  let [min, max] = usual ? [usual[1], usual[2]] : most - least <= WIDEST ? [least, most] : [signed ? -reach : 0, reach];
  if (type === "int" && most - least <= WIDEST) [min, max] = [least, most];
  [min, max] = [Math.max(min, least), Math.min(max, most)];
  const anchor = Math.min(most, Math.max(least, value ?? fallback ?? 0));
  if (max - min < (usual?.[3] ?? 1e-9)) [min, max] = [Math.max(least, anchor - reach), Math.min(most, anchor + reach)];

  const fine = usual?.[3] ?? (type === "int" ? 1 : 10 ** Math.floor(Math.log10((max - min || 1) / 100)));
  const step = type === "int" ? Math.max(1, Math.round(fine)) : fine;
  const held = [value, fallback].filter((number) => number !== undefined);
  // Positions count from the minimum, so it has to be a multiple of the step.
  const first = Number((Math.ceil(min / step - 1e-9) * step).toFixed(9));
  const lowest = Math.min(first, ...held);
  const aligned = Number((Math.floor(lowest / step + 1e-9) * step).toFixed(9));
  return { min: aligned >= least ? aligned : lowest, max: Math.max(max, ...held), step };
}

/** To 1, 2 or 5 times a power of ten. */
function roundUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((factor) => factor * power >= value) ?? 10);
}

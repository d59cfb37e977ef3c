import { ColorRange, type FrameProps, intProp, Matrix } from "@framefarm/core";
import { Fault, type Param, refine, string } from "@framefarm/script";

/** The shares of red and blue in luma. */
export interface LumaWeights {
  /** Its `_Matrix`, if it has one. */
  readonly code?: number;
  readonly red: number;
  readonly blue: number;
}

/** What a `matrix` argument says. The rest comes from frame properties. */
export interface MatrixChoice {
  readonly weights?: LumaWeights;
  /** Of the YUV side. "same" gives both sides the range of the source. */
  readonly range?: "full" | "limited" | "same";
}

/** A conversion between RGB and YUV, with nothing left open. */
export interface ColorChange {
  readonly weights: LumaWeights;
  readonly fromFull: boolean;
  readonly toFull: boolean;
}

const BT601 = { code: Matrix.bt601, red: 0.299, blue: 0.114 };
const BT709 = { code: Matrix.bt709, red: 0.2126, blue: 0.0722 };
const BT2020 = { code: 9, red: 0.2627, blue: 0.0593 };
const FCC = { code: 4, red: 0.3, blue: 0.11 };
const BT470BG = { ...BT601, code: 5 };

/** As in AviSynth+, constant luminance is treated as non-constant, and "rgb" takes green for luma. */
export const MATRICES: ReadonlyMap<string, LumaWeights> = new Map([
  ["601", BT470BG],
  ["470bg", BT470BG],
  ["170m", BT601],
  ["709", BT709],
  ["2020", BT2020],
  ["2020ncl", BT2020],
  ["2020cl", { ...BT2020, code: 10 }],
  ["240m", { code: 7, red: 0.212, blue: 0.087 }],
  ["fcc", FCC],
  ["470m", FCC],
  ["rgb", { code: Matrix.rgb, red: 0, blue: 0 }],
]);

const CLASSIC = new Map<string, MatrixChoice>([["average", { weights: { red: 1 / 3, blue: 1 / 3 }, range: "same" }]]);
for (const [digits, weights] of Object.entries({ 601: BT601, 709: BT709, 2020: BT2020 })) {
  CLASSIC.set(`rec${digits}`, { weights, range: "limited" });
  // Since AviSynth+ 3.7.4 these keep the range, whichever it is.
  for (const prefix of ["pc.", "pc"]) CLASSIC.set(prefix + digits, { weights, range: "same" });
}

const RANGES = new Map<string, MatrixChoice["range"]>([
  ["", undefined],
  ["auto", undefined],
  ["f", "full"],
  ["full", "full"],
  ["l", "limited"],
  ["limited", "limited"],
  ["same", "same"],
]);

export function parseMatrix(text: string): MatrixChoice {
  const [name = "", rangeName = "", ...more] = text.toLowerCase().split(":");
  const [classic, weights, range] = [CLASSIC.get(name), MATRICES.get(name), RANGES.get(rangeName)];
  if (more.length === 0 && RANGES.has(rangeName)) {
    if (classic && !range) return classic;
    if (weights || ["", "auto", "unspec"].includes(name)) return { weights, range };
  }
  throw new Fault(
    `must be Rec601, Rec709, Rec2020, PC.601, PC.709, PC.2020 or Average; or one of auto, ${[...MATRICES.keys()].join(", ")}, which :auto, :full, :limited or :same may follow (got "${text}")`,
  );
}

export const matrixParam = (): Param<MatrixChoice> => refine(string(), parseMatrix);

/** Without a frame property, RGB is full and the rest is limited. */
export function isFullRange(props: FrameProps, rgb: boolean): boolean {
  const range = intProp(props, "_ColorRange");
  return range === undefined ? rgb : range === ColorRange.full;
}

export const rangeCode = (full: boolean): number => (full ? ColorRange.full : ColorRange.limited);

export function taggedWeights(props: FrameProps): LumaWeights {
  const code = intProp(props, "_Matrix") ?? Matrix.unspecified;
  const weights = code === Matrix.unspecified ? BT601 : [...MATRICES.values()].find((known) => known.code === code);
  if (weights) return weights;
  throw new Fault(`the clip's _Matrix must be 0, 1, 2, 4, 5, 6, 7, 9 or 10 unless a matrix is given (got ${code})`);
}

export function changeToRgb(props: FrameProps, { weights = taggedWeights(props), range }: MatrixChoice): ColorChange {
  const tagged = isFullRange(props, false);
  if (range === "same") return { weights, fromFull: tagged, toFull: tagged };
  return { weights, fromFull: range ? range === "full" : tagged, toFull: true };
}

export function changeFromRgb(props: FrameProps, { weights = BT601, range = "limited" }: MatrixChoice): ColorChange {
  const fromFull = isFullRange(props, true);
  return { weights, fromFull, toFull: range === "same" ? fromFull : range === "full" };
}

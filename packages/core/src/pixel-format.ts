export type ColorFamily = "yuv" | "rgb" | "gray";
export type PlaneName = "Y" | "U" | "V" | "R" | "G" | "B" | "A";

export interface FormatTraits {
  readonly family: ColorFamily;
  /** 32 means float. */
  readonly bits: number;
  /** The base-2 logarithms of the chroma subsampling. */
  readonly subsampleX: number;
  readonly subsampleY: number;
  readonly alpha: boolean;
  /** A label only: frames are always planar, and are packed when they are written. */
  readonly packed: boolean;
}

export interface PlaneLayout {
  readonly name: PlaneName;
  readonly chroma: boolean;
  readonly subsampleX: number;
  readonly subsampleY: number;
}

/** There is one object for each format, so `===` compares them. */
export interface PixelFormat extends FormatTraits {
  /** As AviSynth's PixelType gives it. */
  readonly name: string;
  readonly sampleBytes: 1 | 2 | 4;
  /** The value of full-range white. */
  readonly peak: number;
  /** Y U V A or G B R A. */
  readonly planes: readonly PlaneLayout[];
}

export const BIT_DEPTHS: readonly number[] = [8, 10, 12, 14, 16, 32];

const COLOR_PLANES = { yuv: ["Y", "U", "V"], rgb: ["G", "B", "R"], gray: ["Y"] } as const;
const byName = new Map<string, PixelFormat>();

function define(
  [name, ...aliases]: readonly [string, ...string[]],
  given: Partial<FormatTraits> & { family: ColorFamily },
) {
  const traits = { bits: 8, subsampleX: 0, subsampleY: 0, alpha: false, packed: false, ...given };
  const names: PlaneName[] = [...COLOR_PLANES[traits.family], ...(traits.alpha ? (["A"] as const) : [])];
  const format: PixelFormat = {
    ...traits,
    name,
    sampleBytes: traits.bits === 8 ? 1 : traits.bits === 32 ? 4 : 2,
    peak: traits.bits === 32 ? 1 : 2 ** traits.bits - 1,
    planes: names.map((name) => {
      const chroma = name === "U" || name === "V";
      return { name, chroma, subsampleX: chroma ? traits.subsampleX : 0, subsampleY: chroma ? traits.subsampleY : 0 };
    }),
  };
  for (const key of [name, ...aliases]) byName.set(key, format);
}

for (const bits of BIT_DEPTHS) {
  const suffix = bits === 32 ? "S" : String(bits);
  for (const [digits, subsampleX, subsampleY, classic] of [
    ["420", 1, 1, "YV12"],
    ["422", 1, 0, "YV16"],
    ["444", 0, 0, "YV24"],
  ] as const) {
    const traits = { family: "yuv", bits, subsampleX, subsampleY } as const;
    define(bits === 8 ? [classic, `YUV${digits}`, `YUV${digits}P8`] : [`YUV${digits}P${suffix}`], traits);
    define(bits === 8 ? [`YUVA${digits}`, `YUVA${digits}P8`] : [`YUVA${digits}P${suffix}`], { ...traits, alpha: true });
  }
  for (const stem of ["RGBP", "RGBAP"]) {
    define(bits === 8 ? [stem, `${stem}8`] : [stem + suffix], { family: "rgb", bits, alpha: stem === "RGBAP" });
  }
  define([`Y${bits}`], { family: "gray", bits });
}
define(["YV411", "YUV411", "YUV411P8"], { family: "yuv", subsampleX: 2 });
define(["YUV9"], { family: "yuv", subsampleX: 2, subsampleY: 2 });
define(["YUY2"], { family: "yuv", subsampleX: 1, packed: true });
define(["RGB24"], { family: "rgb", packed: true });
define(["RGB32"], { family: "rgb", packed: true, alpha: true });
define(["RGB48"], { family: "rgb", packed: true, bits: 16 });
define(["RGB64"], { family: "rgb", packed: true, bits: 16, alpha: true });

export const PIXEL_FORMATS: readonly PixelFormat[] = [...new Set(byName.values())];

export function pixelFormatNamed(name: string): PixelFormat | undefined {
  return byName.get(name.toUpperCase());
}

/** The format with these traits, if AviSynth has one. */
export function pixelFormatWith(traits: FormatTraits): PixelFormat | undefined {
  const keys = ["family", "bits", "subsampleX", "subsampleY", "alpha", "packed"] as const;
  return PIXEL_FORMATS.find((format) => keys.every((key) => format[key] === traits[key]));
}

/** libav's name for the planar layout with these traits. libav lacks a few of them, such as 14 bits with alpha. */
export function libavPixelFormat({
  family,
  bits,
  subsampleX,
  subsampleY,
  alpha,
}: Omit<FormatTraits, "packed">): string {
  const depth = bits === 8 ? "" : bits === 32 ? "f32le" : `${bits}le`;
  if (family === "gray") return `gray${depth}`;
  if (family === "rgb") return `${alpha ? "gbrap" : "gbrp"}${depth}`;
  const across = 4 >> subsampleX;
  return `${alpha ? "yuva" : "yuv"}4${across}${subsampleY > 0 ? 0 : across}p${depth}`;
}

import {
  BIT_DEPTHS,
  type Filter,
  type PixelFormat,
  pixelFormatNamed,
  requirePixelFormat,
  videoClip,
} from "@framefarm/core";
import { bool, choice, defineFunction, Fault, int, optional, string } from "@framefarm/script";

const FAMILIES = ["Y", "YUV", "YUVA", "RGB", "RGBA"] as const;

function familyOf({ family, alpha }: PixelFormat): (typeof FAMILIES)[number] {
  if (family === "gray") return "Y";
  if (family === "rgb") return alpha ? "RGBA" : "RGB";
  return alpha ? "YUVA" : "YUV";
}

function chromaOf(format: PixelFormat | undefined): number {
  if (format?.family !== "yuv") return 444;
  const across = 4 >> format.subsampleX;
  return 400 + 10 * across + (format.subsampleY > 0 ? 0 : across);
}

export const buildPixelType: Filter = defineFunction({
  name: "BuildPixelType",
  summary:
    "The name of a pixel format; what is not given comes from the sample clip. `compat` gives packed RGB, and `oldnames` YV12, YV16 and YV24.",
  params: {
    family: optional(choice(FAMILIES)),
    bits: optional(int()),
    chroma: optional(int()),
    compat: optional(bool(), false),
    oldnames: optional(bool(), false),
    sample_clip: optional(videoClip()),
  },
  run: (args) => {
    const sample = args.sample_clip?.video.format;
    const { family = sample && familyOf(sample), bits = sample?.bits, chroma = chromaOf(sample) } = args;
    if (family === undefined || bits === undefined) throw new Fault("needs family and bits, or a sample_clip");
    if (!BIT_DEPTHS.includes(bits)) throw new Fault(`bits must be one of ${BIT_DEPTHS.join(", ")} (got ${bits})`);
    if (family === "Y") return `Y${bits}`;

    const planar = `P${bits === 32 ? "S" : bits}`;
    if (family === "RGB" || family === "RGBA") {
      if (!args.compat) return family + planar;
      if (bits !== 8 && bits !== 16) throw new Fault(`bits must be 8 or 16 with compat (got ${bits})`);
      return `RGB${bits * (family === "RGB" ? 3 : 4)}`;
    }
    if (![444, 422, 420, 411].includes(chroma)) throw new Fault(`chroma must be 444, 422, 420 or 411 (got ${chroma})`);
    if (chroma === 411 && bits !== 8) throw new Fault(`bits must be 8 with chroma 411 (got ${bits})`);
    const name = `${family}${chroma}${planar}`;
    return args.oldnames && family === "YUV" && chroma !== 411 ? requirePixelFormat(name).name : name;
  },
});

// The fields of VideoInfo::pixel_type in AviSynth's C interface.
const [YUVA, BGR, YUV, INTERLEAVED, PLANAR] = [1 << 27, 1 << 28, 1 << 29, 1 << 30, 1 << 31];
const [RGB_TYPE, RGBA_TYPE, YUY2_TYPE, V_PLANE_FIRST] = [1, 2, 4, 8];
/** In the order of BIT_DEPTHS. */
const DEPTH_CODES = [0, 5, 6, 7, 1, 2];

function pixelTypeCode({ family, bits, subsampleX, subsampleY, alpha, packed }: PixelFormat): number {
  const common = (packed ? INTERLEAVED : PLANAR) | ((DEPTH_CODES[BIT_DEPTHS.indexOf(bits)] ?? 0) << 16);
  if (family === "rgb") return common | BGR | (alpha ? RGBA_TYPE : RGB_TYPE);
  if (family === "gray") return common | YUV | INTERLEAVED;
  if (packed) return common | YUV | YUY2_TYPE;
  return common | (alpha ? YUVA : YUV) | V_PLANE_FIRST | ((subsampleX - 1) & 3) | (((subsampleY - 1) & 3) << 8);
}

export const colorSpaceNameToPixelType: Filter = defineFunction({
  name: "ColorSpaceNameToPixelType",
  summary: "AviSynth's number for a pixel format, or 0 if the name is unknown.",
  params: { name: string() },
  run: ({ name }) => {
    const format = pixelFormatNamed(name);
    return BigInt(format ? pixelTypeCode(format) : 0);
  },
});

import { operation, Picture, type PixelFormat, type Video, withIntProps } from "@framefarm/core";
import { wholePlanes } from "../planes/plane-windows.ts";
import { cubic, type Impulse } from "../resize/impulse.ts";
import { CHROMA_LOCATIONS, type ChromaLocation } from "../resize/resample.ts";
import { resampleChroma, sitedAxes } from "./chroma-resample.ts";
import { checkLocation, isPlaceable, taggedLocation } from "./chroma-siting.ts";
import { rgbToYuv, yuvToRgb } from "./color-matrix.ts";
import { changeFromRgb, changeToRgb, isFullRange, type MatrixChoice } from "./color-space.ts";
import { recode } from "./depth.ts";
import { formatLike } from "./format-like.ts";

/** What is left out is as for ConvertToYUV420 and its like without arguments. */
export interface Conversion {
  readonly matrix?: MatrixChoice;
  readonly interlaced?: boolean;
  readonly chromaIn?: ChromaLocation;
  readonly chromaOut?: ChromaLocation;
  readonly chromaFilter?: Impulse;
}

/** Converts from any format to any other, and keeps the frame properties true. New alpha is opaque. */
export function convertVideo(video: Video, format: PixelFormat, conversion: Conversion = {}): Video {
  if (video.format === format && !conversion.chromaIn && !conversion.chromaOut) return video;
  const planar = video.format.packed ? video.with({ format: formatLike(video.format, { packed: false }) }) : video;
  const kept = format.alpha ? planar : withPlanesOf(planar, formatLike(planar.format, { alpha: false }));
  // 4:1:1 exists only at 8 bits.
  const source = format.subsampleX === 2 ? atDepth(kept, format.bits) : kept;
  return withPlanesOf(atDepth(inFamily(source, format, conversion), format.bits), format);
}

function inFamily(video: Video, format: PixelFormat, conversion: Conversion): Video {
  const { matrix = {} } = conversion;
  const { family, subsampleX, subsampleY } = format;
  if (video.format.family !== "rgb") {
    if (family === "gray") return withPlanesOf(video, formatLike(format, { bits: video.format.bits }));
    const yuv = subsampled(video, formatLike(video.format, { family: "yuv", subsampleX, subsampleY }), conversion);
    return family === "yuv" ? yuv : yuvToRgb(yuv, changeToRgb(video.firstProps, matrix));
  }
  if (family === "rgb") return video;
  // In AviSynth+ 3.7.5, grey has the range of the RGB that it comes from, unless the matrix names one.
  const range = matrix.range ?? (family === "gray" ? "same" : "limited");
  const full = rgbToYuv(video, family, changeFromRgb(video.firstProps, { ...matrix, range }));
  return family === "gray" ? full : subsampled(full, formatLike(full.format, { subsampleX, subsampleY }), conversion);
}

/** From YUV or grey to YUV of the same depth. */
export function subsampled(video: Video, format: PixelFormat, conversion: Conversion): Video {
  const { chromaOut: to = "left", chromaFilter: impulse = cubic(1 / 3, 1 / 3), interlaced = false } = conversion;
  const from = conversion.chromaIn ?? (video.format.subsampleX > 0 ? taggedLocation(video) : "left");
  if (video.format === format && (from === to || !isPlaceable(format))) return video;
  checkLocation(conversion.chromaIn ? "ChromaInPlacement" : "the clip's _ChromaLocation", from, video.format);
  checkLocation("ChromaOutPlacement", to, format);
  const result =
    video.format.family === "gray"
      ? withPlanesOf(video, format)
      : resampleChroma(video, format, interlaced, sitedAxes(video, format, { impulse, from, to }));
  const _ChromaLocation = isPlaceable(format) ? CHROMA_LOCATIONS.indexOf(to) : undefined;
  return result.mapProps((props) => withIntProps(props, { _ChromaLocation }));
}

function atDepth(video: Video, bits: number): Video {
  if (video.format.bits === bits) return video;
  const format = formatLike(video.format, { bits });
  const full = format.family === "rgb" || isFullRange(video.firstProps, false);
  const steps = recode(format.planes, { bits: video.format.bits, full }, { bits, full });
  return steps.reduce((result, step) => result.through(step, { format }), video);
}

/** Drops the last planes, or adds neutral chroma and opaque alpha. */
function withPlanesOf(video: Video, format: PixelFormat): Video {
  const had = video.format.planes.length;
  if (had === format.planes.length) return video.format === format ? video : video.with({ format });
  const windows = wholePlanes({ ...video, format });
  if (had > windows.length)
    return video.through(
      operation("view", () => ({ planes: windows })),
      { format },
    );

  const neutral = format.bits === 32 ? 0 : 2 ** (format.bits - 1);
  const painted = windows.map(({ width, height }, i) => {
    return { width, height, background: format.planes[i]?.chroma ? neutral : format.peak, rectangles: [] };
  });
  const added = new Picture(
    operation("paint", () => ({ sampleBytes: format.sampleBytes, planes: painted.slice(had) })),
  );
  const planes = windows.map((window, i) => (i < had ? window : { ...window, input: 1, plane: i - had }));
  const combine = operation("view", () => ({ planes }));
  return video.with({
    format,
    frame: (n) => {
      const { picture, props } = video.frame(n);
      return { picture: new Picture(combine, [picture, added]), props };
    },
  });
}

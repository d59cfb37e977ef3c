import type { ColorTags, DisplayTags, FieldOrder, VideoEncoding } from "@framefarm/native";
import { ColorRange, intProp, Matrix } from "../frame.ts";
import { type FormatTraits, libavPixelFormat, type PixelFormat } from "../pixel-format.ts";
import type { Video } from "../video.ts";
import { displayTags, fieldOrderOf, hdrSettings, sampleAspectOf } from "./display.ts";
import { spellEncoderOptions } from "./encoder-options.ts";
import { keyframeInterval } from "./keyframes.ts";
import { OutputError, type OutputFormat, PRORES_PROFILES, SPEED_PRESETS } from "./output-format.ts";

const UNSPECIFIED = 2;
const LibavRange = { unknown: 0, limited: 1, full: 2 } as const;

/** For each of SPEED_PRESETS, the encoder's own number. */
const SVT_AV1_PRESETS = [12, 11, 10, 9, 8, 7, 5, 4, 2, 0];
const VP9_SPEEDS = [8, 6, 5, 4, 3, 2, 1, 1, 0, 0];

type Layout = Omit<FormatTraits, "packed">;

/**
 * How a track is encoded. Chunks must pass the whole track, not their part of it: their codec headers have to be
 * equal, and the tags come from the first frame. `frames` is how many this run of the encoder gets.
 */
export function videoEncoding(video: Video, output: OutputFormat, threads: number, frames: number): VideoEncoding {
  const { format, width, height, fps } = video;
  if (format.bits === 32) {
    throw new OutputError(`${output.codec} cannot hold ${format.name}: end the script with ConvertBits(16), 10 or 8`);
  }
  const layout = encodedLayout(video, output);
  const own = colorTags(video);
  const tags = { ...own };
  if (format.family === "rgb" && layout.family !== "rgb") {
    // Players that ignore the tag guess the matrix from the size in just this way.
    tags.matrix = width > 1024 || height > 576 ? Matrix.bt709 : Matrix.bt601;
    tags.range = LibavRange.limited;
  } else if (output.codec === "png") {
    tags.matrix = Matrix.rgb;
    tags.range = LibavRange.full;
  }
  if (layout.subsampleX === 0 || format.subsampleX === 0) tags.chromaLocation = 0;
  const input = libavPixelFormat({ ...format, alpha: layout.alpha });
  const display = displayTags(video.firstProps);
  const fieldOrder = fieldOrderOf(video.firstProps);
  const codesFields = fieldOrder !== undefined && canCodeFields(output, layout, height);
  const { direct, own: extra } = spellEncoderOptions(output.codec, output.encoderOptions ?? {});
  const g = String(keyframeInterval(fps, frames, output.codec));
  const chosen = encoder(output, { g, extra, display, fields: codesFields ? fieldOrder : undefined }, threads);
  return {
    encoder: chosen.encoder,
    options: { ...chosen.options, ...direct },
    ...tags,
    display,
    sampleAspect: sampleAspectOf(video.firstProps),
    fieldOrder,
    codesFields,
    // In one pass libvpx finds no cuts. Nor does SVT-AV1, but FFmpeg 5 cannot ask it for a keyframe.
    keysScenes: output.codec === "vp9" && output.encoderOptions?.scenecut !== false,
    width,
    height,
    fps,
    threads,
    format:
      output.codec === "png" || output.codec === "ffv1" ? losslessName(output.codec, layout) : libavPixelFormat(layout),
    input: { format: input, matrix: own.matrix, range: own.range },
  };
}

function canCodeFields({ codec }: OutputFormat, { subsampleY }: Layout, height: number): boolean {
  if (codec === "h264") return height % (2 << subsampleY) === 0;
  return codec === "ffv1" || codec === "prores";
}

export function colorTags(video: Video): ColorTags {
  const props = video.firstProps;
  const range = intProp(props, "_ColorRange");
  const matrix = intProp(props, "_Matrix") ?? UNSPECIFIED;
  return {
    matrix: video.format.family === "rgb" ? Matrix.rgb : matrix === Matrix.rgb ? UNSPECIFIED : matrix,
    primaries: intProp(props, "_Primaries") ?? UNSPECIFIED,
    transfer: intProp(props, "_Transfer") ?? UNSPECIFIED,
    range: range === undefined ? LibavRange.unknown : range === ColorRange.full ? LibavRange.full : LibavRange.limited,
    chromaLocation: (intProp(props, "_ChromaLocation") ?? -1) + 1,
  };
}

/** The clip's own layout where the codec has it; else the nearest. RGB becomes 4:2:0, which every player shows. */
function encodedLayout({ format, width, height }: Video, { codec, preset }: OutputFormat): Layout {
  if (codec === "ffv1") return checkedForFfv1(format);
  if (codec === "png") {
    const family = format.family === "gray" ? "gray" : "rgb";
    return { family, bits: format.bits > 8 ? 16 : 8, subsampleX: 0, subsampleY: 0, alpha: hasUsableAlpha(format) };
  }
  if (codec === "prores") {
    const full = preset?.startsWith("4444") ?? false;
    return { family: "yuv", bits: 10, subsampleX: full ? 0 : 1, subsampleY: 0, alpha: full && hasUsableAlpha(format) };
  }
  const even = width % 2 === 0 && height % 2 === 0;
  if (codec === "av1" && !(even && width >= 64 && height >= 64)) {
    throw new OutputError(`av1 needs an even width and height of at least 64 (got ${width}x${height})`);
  }
  const bits = Math.min(format.bits, codec === "hevc" || codec === "vp9" ? 12 : 10);
  const own = format.family === "yuv" && codec !== "av1";
  const subsampleX = Math.min(1, own ? format.subsampleX : Number(even));
  const subsampleY = Math.min(1, own ? format.subsampleY : Number(even));
  return { family: "yuv", bits, subsampleX, subsampleY, alpha: false };
}

/** The fourth byte of RGB32 is padding far more often than alpha, and is then 0: fully transparent. */
function hasUsableAlpha({ alpha, packed, family, bits }: PixelFormat): boolean {
  return alpha && !packed && bits !== 14 && !(family === "yuv" && bits === 12);
}

function checkedForFfv1(format: PixelFormat): Layout {
  const lacking =
    format.bits === 14
      ? format.alpha || format.family === "gray"
      : format.bits === 12 && format.alpha && format.family === "yuv";
  if (lacking) throw new OutputError(`ffv1 cannot hold ${format.name}: end the script with ConvertBits(16)`);
  return format;
}

/** These encoders take some layouts only in packed form. */
function losslessName(codec: "png" | "ffv1", layout: Layout): string {
  const { family, bits, alpha } = layout;
  if (codec === "ffv1") return family === "rgb" && bits === 8 ? (alpha ? "bgra" : "bgr0") : libavPixelFormat(layout);
  if (family === "gray") return bits === 8 ? "gray" : "gray16be";
  return bits === 8 ? (alpha ? "rgba" : "rgb24") : alpha ? "rgba64be" : "rgb48be";
}

function encoder(
  output: OutputFormat,
  { g, extra, display, fields }: { g: string; extra: readonly string[]; display: DisplayTags; fields?: FieldOrder },
  threads: number,
): Pick<VideoEncoding, "encoder" | "options"> {
  const { preset = "" } = output;
  const crf = String(output.crf);
  const speed = (numbers: readonly number[]): string => String(numbers[SPEED_PRESETS.indexOf(preset)] ?? preset);
  const settings = (codec: "h264" | "hevc" | "av1", own: string): string =>
    [own, ...extra, ...hdrSettings(display, codec)].join(":");
  // Told only by the frames, x264 marks those in its look-ahead as top field first.
  const order = fields ? `:${fields === "top" ? "tff" : "bff"}=1` : "";
  // x264 and x265 favour every keyframe but the first by their ipratio: 1.4, or 1.1 for grain. Still scenes are copied
  // from it, so each chunk would start poorer. A seventh more makes up for what else a fresh encoder lacks.
  // The zone is frame 0 alone: x264 includes the end of a zone, and x265 does not.
  const opening = `zones=0,${output.codec === "hevc" ? 1 : 0},b=${output.encoderOptions?.tune === "grain" ? 1.25 : 1.6}`;
  switch (output.codec) {
    // stitchable, and info=0, keep what differs between chunks and between machines out of the codec header.
    case "h264":
      return {
        encoder: "libx264",
        options: { crf, preset, g, "x264-params": settings("h264", `stitchable=1:${opening}${order}`) },
      };
    case "hevc":
      return {
        encoder: "libx265",
        options: {
          crf,
          preset,
          g,
          "x265-params": settings("hevc", `info=0:log-level=error:pools=${threads}:${opening}`),
        },
      };
    case "av1":
      return {
        encoder: "libsvtav1",
        options: { crf, preset: speed(SVT_AV1_PRESETS), g, "svtav1-params": settings("av1", `lp=${threads}`) },
      };
    case "vp9":
      return { encoder: "libvpx-vp9", options: { crf, "cpu-used": speed(VP9_SPEEDS), g, "row-mt": "1" } };
    case "prores":
      return { encoder: "prores_ks", options: { profile: String(PRORES_PROFILES.indexOf(preset)), vendor: "apl0" } };
    case "ffv1":
      return { encoder: "ffv1", options: { level: "3", g: "1", slicecrc: "1" } };
    case "png":
      return { encoder: "png", options: {} };
  }
}

import type { Destination } from "@framefarm/native";
import { typeName, type Value } from "@framefarm/script";
import { type Audio, bytesOf, type SampleBlock } from "../audio.ts";
import { Clip } from "../clip.ts";
import type { Engine } from "../engine.ts";
import { type Operation, operation } from "../frame.ts";
import { libavPixelFormat, type PixelFormat } from "../pixel-format.ts";
import type { Video } from "../video.ts";
import { audioEncoding } from "./audio-encoding.ts";
import { channelLayout } from "./channel-layout.ts";
import { fieldOrderOf, sampleAspectOf } from "./display.ts";
import { encodingLosses, plainPictureLosses, timingLosses } from "./losses.ts";
import { type Container, OutputError, type OutputFormat } from "./output-format.ts";
import { colorTags } from "./video-encoding.ts";
import { zonedEncoding } from "./zones.ts";

/** A kernel that the render loop feeds. */
export interface Writer {
  readonly operation: Operation;
  readonly pictures: boolean;
  /** Present if it takes sound: the bytes that it wants for a block. */
  readonly sound?: (block: SampleBlock) => Uint8Array;
  /** What the output cannot keep of the clip, for the user. */
  readonly warnings?: readonly string[];
}

/** The frames from `first` up to `end`. */
export interface FrameRange {
  readonly first: number;
  readonly end: number;
}

export type RawTarget = { readonly path: string } | { readonly descriptor: number };

/** For PNG, `path` is a printf pattern such as `%05d.png`; frames count from 0. */
export function containerAt(path: string, container: Container): Destination {
  if (container === "png") return { path, format: "image2", options: { start_number: "0" } };
  if (container === "mp4" || container === "mov")
    return { path, format: container, options: { movflags: "+faststart" } };
  return { path, format: container === "mkv" ? "matroska" : container, options: {} };
}

export function requireClip(value: Value): Clip {
  if (value instanceof Clip) return value;
  const hint = value === undefined ? "; if its last line is an assignment, add a line that names the clip" : "";
  throw new OutputError(`the script returns no clip but a value of type ${typeName(value)}${hint}`);
}

/** The tracks of `clip` that go into `output`. Throws an OutputError if there are none. */
export function tracksFor({ video, audio }: Clip, output: OutputFormat): { video?: Video; audio?: Audio } {
  if (video?.frames === 0) throw new OutputError("the clip has no frames");
  const sound = output.audioCodec !== "none" && audio?.samples ? audio : undefined;
  if (!video && !sound)
    throw new OutputError(audio?.samples ? "the clip has only sound, and the output takes none" : "the clip is empty");
  return { video, audio: sound };
}

/** Picture and sound in one file. A chunk passes the whole clip, and the `range` that the writer will be fed. */
export function mediaWriter(
  destination: Destination,
  clip: Clip,
  output: OutputFormat,
  threads: number,
  range?: FrameRange,
): Writer {
  const tracks = tracksFor(clip, output);
  const span = { start: range?.first ?? 0, end: range?.end ?? tracks.video?.frames ?? 0 };
  const { video, changes } = tracks.video ? zonedEncoding(tracks.video, output, threads, span) : {};
  const layout = tracks.audio && channelLayout(tracks.audio, output.audioCodec, output.container);
  const audio =
    tracks.audio && output.audioCodec !== "none"
      ? audioEncoding(tracks.audio, output.audioCodec, layout?.mask)
      : undefined;
  const timed = tracks.video?.timing && output.container !== "png" ? tracks.video : undefined;
  const losses = tracks.video && video ? encodingLosses(tracks.video, video, output) : [];
  return {
    operation: operation("writeMedia", () => ({
      ...destination,
      video,
      changes,
      audio,
      frameTimes: timed && frameTimes(timed, range),
    })),
    pictures: video !== undefined,
    sound: audio && bytesOf,
    warnings: [...losses, ...(layout?.warnings ?? [])],
  };
}

function frameTimes(video: Video, { first, end }: FrameRange = { first: 0, end: video.frames }): Float64Array {
  return Float64Array.from({ length: end - first + 1 }, (_, i) => video.startOf(first + i));
}

/** Opens and closes a writer, to learn whether its encoders take their settings. */
export function tryEncoders({ executor }: Engine, { operation }: Writer): void {
  try {
    executor.releaseKernel(executor.createKernel(operation.kernel, operation.params()));
  } catch (error) {
    // An error of the system, such as a full disk, may pass; that of an encoder will not.
    throw error instanceof Error && !/^cannot (open|write)/.test(error.message)
      ? new OutputError(error.message)
      : error;
  }
}

/** One track in the form that the stitcher joins. */
export function packetFileAt(path: string): Destination {
  return { path, format: "packets", options: {} };
}

export function wavWriter(path: string, audio: Audio): Writer {
  const { mask } = channelLayout(audio, "pcm", "wav");
  // RF64 once it passes 4 GB.
  const params = { path, format: "wav", options: { rf64: "auto" }, audio: audioEncoding(audio, "pcm", mask) };
  return { operation: operation("writeMedia", () => params), pictures: false, sound: bytesOf };
}

export function pcmWriter(target: RawTarget, { sampleType }: Audio): Writer {
  const highThreeBytes = (block: SampleBlock): Uint8Array => bytesOf(block).filter((_, i) => i % 4 !== 0);
  return {
    operation: operation("writeRaw", () => ({ ...target, header: "", frameHeader: "", packing: [] })),
    pictures: false,
    sound: sampleType === "24bit" ? highThreeBytes : bytesOf,
  };
}

export function rawWriter(target: RawTarget, video: Video): Writer {
  const { format } = video;
  const bgra = format.alpha ? [1, 0, 2, 3] : [1, 0, 2];
  const packing = !format.packed ? [] : format.family === "rgb" ? bgra : [0, 1, 0, 2];
  return {
    operation: operation("writeRaw", () => ({ ...target, header: "", frameHeader: "", packing })),
    pictures: true,
    warnings: timingLosses(video, "raw output"),
  };
}

export function y4mWriter(target: RawTarget, video: Video): Writer {
  const { width, height, fps } = video;
  const { range, chromaLocation } = colorTags(video);
  const fieldOrder = fieldOrderOf(video.firstProps);
  const { num, den } = sampleAspectOf(video.firstProps) ?? { num: 0, den: 0 };
  const words = [
    `YUV4MPEG2 W${width} H${height} F${fps.num}:${fps.den}`,
    fieldOrder === "bottom" ? "Ib" : fieldOrder === "top" ? "It" : "Ip",
    `A${num}:${den} C${y4mColorspace(video.format, chromaLocation)}`,
    ...(range ? [`XCOLORRANGE=${range === 2 ? "FULL" : "LIMITED"}`] : []),
  ];
  const params = { ...target, header: `${words.join(" ")}\n`, frameHeader: "FRAME\n", packing: [] };
  return { operation: operation("writeRaw", () => params), pictures: true, warnings: plainPictureLosses(video, "Y4M") };
}

function y4mColorspace(format: PixelFormat, chromaLocation: number): string {
  const { family, bits, alpha, name } = format;
  if (family === "rgb" || bits === 32 || format.subsampleY > 1 || name === "Y14" || (alpha && name !== "YUVA444")) {
    throw new OutputError(`Y4M cannot hold ${name}: use an integer YUV format without alpha, or write .raw or .mkv`);
  }
  if (family === "gray") return bits === 8 ? "mono" : `mono${bits}`;
  const digits = libavPixelFormat({ ...format, alpha: false }).slice(3, 6);
  if (bits > 8) return `${digits}p${bits}`;
  if (digits !== "420") return alpha ? "444alpha" : digits;
  return chromaLocation === 2 ? "420jpeg" : chromaLocation === 3 ? "420paldv" : "420mpeg2";
}

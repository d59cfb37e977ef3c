import {
  type FilterCall,
  type Fraction,
  type InputFile,
  libavPixelFormat,
  NO_PROPS,
  type Operation,
  operation,
  type PixelFormat,
  type Video,
} from "@framefarm/core";
import { type Addon, addon, type ImageDescription, type ImageReading, type MediaFile } from "@framefarm/native";
import { Fault } from "@framefarm/script";
import { stillVideo } from "../generate/still.ts";

export interface ImageShape {
  readonly format: PixelFormat;
  readonly width: number;
  readonly height: number;
}

function mediaFile(file: InputFile, { host }: FilterCall): MediaFile {
  return { path: file.sourcePath, name: host.files.nameOf(file.path) };
}

/** Reads the file. If its content is no image, gives the reason. */
export function describeImage(
  file: InputFile,
  purpose: Parameters<Addon["describeImage"]>[1],
  call: FilterCall,
): ImageDescription | string {
  // Outside the try: a missing library is not the file's fault.
  const native = addon();
  try {
    return call.clock.excusing(() => native.describeImage(mediaFile(file, call), purpose));
  } catch (error) {
    throw new Fault(
      `cannot open "${call.host.files.nameOf(file.path)}": ${error instanceof Error ? error.message : error}`,
    );
  }
}

/** The file is not touched until a frame needs it. */
export function readOperation(
  file: InputFile,
  { format, width, height }: ImageShape,
  how: Partial<Pick<ImageReading, "bitmaps" | "paged" | "raster" | "swapChroma">>,
  call: FilterCall,
): Operation {
  return operation("readImage", () => {
    const reading = {
      format: libavPixelFormat(format),
      width,
      height,
      bitmaps: false,
      paged: false,
      swapChroma: false,
      ...how,
    };
    return { ...reading, file: mediaFile(file, call) };
  });
}

/** What stands in for missing images: transparent black or, in YUV, this luma without colour. */
export function blankVideo({ format, width, height }: ImageShape, frames: number, fps: Fraction, luma: number): Video {
  return stillVideo({ format, width, height, frames, fps, fieldBased: false }, NO_PROPS, false, ({ chroma }) => ({
    background: chroma ? 128 : format.family === "yuv" ? luma : 0,
  }));
}

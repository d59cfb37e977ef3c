import { type Frame, intProp, Matrix, operation, Picture, requirePixelFormat, type Video } from "@framefarm/core";
import { MATRICES } from "./convert/color-space.ts";
import { convertVideo } from "./convert/convert-video.ts";
import { imageEncoding } from "./images/image-types.ts";
import { cubic } from "./resize/impulse.ts";
import { resize } from "./resize/resample.ts";

export interface StillOptions {
  readonly type: "png" | "jpg";
  readonly maxWidth?: number | undefined;
}

/** Plans an 8-bit RGB image file of one frame of `video`, by that frame's matrix and range. Its one plane is the file. */
export function stillOf(video: Video, frame: Frame, { type, maxWidth = video.width }: StillOptions): Picture {
  // Conversions go by the properties of a clip's first frame.
  const single = video.with({ frames: 1, frame: () => frame });
  const code = intProp(frame.props, "_Matrix") ?? Matrix.unspecified;
  const tagged = [...MATRICES.values()].find((known) => known.code === code && code !== Matrix.rgb);
  // Without a tag, players guess from the size.
  const weights = tagged ?? MATRICES.get(video.width > 1024 || video.height > 576 ? "709" : "601");
  const rgb = convertVideo(single, requirePixelFormat("RGBP8"), { matrix: { weights } });
  const width = Math.min(maxWidth, video.width);
  const height = Math.max(1, Math.round((video.height * width) / video.width));
  const shown = resize(rgb, {
    impulse: cubic(0, 0.5),
    x: { start: 0, length: video.width, size: width },
    y: { start: 0, length: video.height, size: height },
    keepCenter: true,
    chromaLocation: "center",
  });
  const encode = operation("encodeImage", () => ({ ...imageEncoding(type, shown), fast: true }));
  return new Picture(encode, [shown.frame(0).picture]);
}

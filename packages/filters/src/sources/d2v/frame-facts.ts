// What is told about each frame: as properties, as text and as hints.

import {
  type Fraction,
  type FrameProps,
  fraction,
  Matrix,
  operation,
  Picture,
  type PixelFormat,
  type PropValue,
  type Video,
} from "@framefarm/core";
import type { Playback } from "./playback.ts";
import { FieldOperation, type Project } from "./project.ts";
import type { Stream } from "./stream.ts";

export function sampleAspect({ displayAspect, width, height }: Project): Fraction {
  return fraction(BigInt(displayAspect.num) * BigInt(height), BigInt(displayAspect.den) * BigInt(width));
}

export function frameProps(playback: Playback, stream: Stream, format: PixelFormat, n: number): FrameProps {
  const { project, fieldOperation, fps, listed, topFieldFirst } = playback;
  const picture = playback.pictureAt(n);
  const { gop } = picture;
  const [top = 0, bottom = 0] = [listed.top[n], listed.bottom[n]];
  const [mean = 0, least = 0, greatest = 0] = stream.quantisersOf(playback.numberAt(n));
  const raw = fieldOperation === FieldOperation.ignore;
  const aspect = sampleAspect(project);
  const integers = {
    _AspectRatio: [project.displayAspect.num, project.displayAspect.den],
    ...(format.subsampleX > 0 && { _ChromaLocation: [project.mpeg1] }),
    _DurationNum: [fps.den],
    _DurationDen: [fps.num],
    _EncodedFrameTop: [top],
    _EncodedFrameBottom: [bottom],
    _FieldBased: [picture.progressiveSequence ? 0 : topFieldFirst ? 2 : 1],
    _FieldOperation: [fieldOperation],
    _FieldOrder: [topFieldFirst],
    _Film: [playback.isFilm(n)],
    _GOPClosed: [gop.closed],
    _GOPNumber: [gop.number, gop.first],
    _GOPPosition: [gop.position],
    _Matrix: [format.family === "rgb" ? Matrix.rgb : gop.matrix],
    _ProgressiveFrame: [picture.progressive],
    _QuantsAverage: [mean],
    _QuantsMax: [greatest],
    _QuantsMin: [least],
    _RFF: [raw ? picture.repeatsField : top !== bottom],
    _SARNum: [aspect.num],
    _SARDen: [aspect.den],
    _TFF: [raw ? picture.topFieldFirst : -1],
  };
  return new Map<string, readonly PropValue[]>([
    ["_AbsoluteTime", [(n * fps.den) / fps.num]],
    ["_PictType", ["?IPB".charAt(picture.type)]],
    ...Object.entries(integers).map(([key, values]) => [key, values.map(BigInt)] as const),
  ]);
}

const MATRIX_NAMES: Readonly<Record<number, string>> = {
  1: "BT.709",
  2: "unspecified",
  4: "FCC",
  5: "BT.470 B/G",
  6: "SMPTE 170M",
  7: "SMPTE 240M",
};

export function frameText(playback: Playback, stream: Stream, n: number): string {
  const { project, fps, listed } = playback;
  const { gop, type, progressive, progressiveSequence } = playback.pictureAt(n);
  const { displayAspect } = project;
  return [
    `Source: ${project.files[gop.file]}`,
    `Rate: ${(fps.num / fps.den).toFixed(3)} fps (${fps.num}/${fps.den})`,
    `Size: ${project.width}x${project.height}, shown as ${displayAspect.num}:${displayAspect.den}`,
    `Sequence: ${progressiveSequence ? "progressive" : `${playback.topFieldFirst ? "top" : "bottom"} field first`}`,
    `GOP: ${gop.number}, ${gop.closed ? "closed" : "open"}, from picture ${gop.first} at byte ${gop.position}`,
    `Frame: ${n}, from pictures ${listed.top[n]} (top) and ${listed.bottom[n]} (bottom)`,
    `Picture: ${"?IPB"[type]}, ${progressive ? "progressive" : "interlaced"}`,
    `Matrix: ${MATRIX_NAMES[gop.matrix] ?? "reserved"} (${gop.matrix})`,
    `Quantisers: ${stream.quantisersOf(playback.numberAt(n)).join("/")} (mean/least/greatest)`,
  ].join("\n");
}

/** Bit 0 says that the frame is progressive, and bits 2 to 4 give its matrix. */
export function withHints(video: Video, playback: Playback): Video {
  const { packed, family } = video.format;
  const bottomUp = family === "rgb";
  const hint = operation("hint", () => ({ packing: !packed ? [0] : bottomUp ? [1, 0, 2] : [0, 1, 0, 2], bottomUp }));
  return video.with({
    frame: (n) => {
      const { picture, props } = video.frame(n);
      const { progressive, gop } = playback.pictureAt(n);
      return { picture: new Picture(hint, [picture], Number(progressive) | ((gop.matrix & 7) << 2)), props };
    },
  });
}

import { type Audio, type Clip, clip, defineFilter, fraction, requirePixelFormat, type Video } from "@framefarm/core";
import { bool, inert, optional, string } from "@framefarm/script";
import { backdrop } from "./message-clip.ts";
import { overlayText } from "./overlay-text.ts";
import { alignment, colorParams, faceParams, lookOf, position, signedLength } from "./text-params.ts";
import { clockTime } from "./timecodes.ts";

const FOR_SOUND_ALONE = {
  format: requirePixelFormat("RGB32"),
  width: 640,
  height: 480,
  frames: 240,
  fps: fraction(24, 1),
};

export const info = defineFilter({
  name: "Info",
  summary:
    "Draws the clip's properties. The text shrinks to fit a small frame and, if `size` is negative, grows with a large one.",
  params: {
    clip: clip(),
    font: optional(string(), "Courier New"),
    size: optional(signedLength),
    ...colorParams(),
    ...faceParams,
    cpu: inert(bool(), "the CPU is never shown, as it differs from worker to worker"),
    x: position,
    y: position,
    align: optional(alignment, 7),
  },
  create: (args, call) => {
    const { clip, size = 0, align, y } = args;
    const video = clip.video ?? backdrop(FOR_SOUND_ALONE, 0);
    const style = {
      ...lookOf(args),
      size: size > 0 ? size : fittingSize(video, size < 0),
      x: args.x ?? (align % 3 === 0 ? video.width - 4 : undefined),
      y,
      align,
      asBlock: true,
    };
    return clip.withVideo(overlayText(video, (n) => describeFrame(clip, video.frames, n), call, style));
  },
});

/** 15 pixels from 384x225 to 640x480, and in proportion outside that. */
function fittingSize({ width, height }: Video, grows: boolean): number {
  const scale = (side: number, small: number, large: number): number =>
    side < small ? side / small : grows ? Math.max(1, side / large) : 1;
  return Math.max(1, Math.floor(15 * Math.min(scale(width, 384, 640), scale(height, 225, 480))));
}

const yesOrNo = (value: unknown): string => (value ? "YES" : "NO");

export function describeFrame({ video, audio }: Clip, frames: number, n: number): string {
  return [
    `Frame: ${String(n).padStart(8)} of ${frames}`,
    ...(video ? describeVideo(video, n) : ["Has Video: NO"]),
    `Has Audio: ${yesOrNo(audio)}`,
    ...(audio ? describeAudio(audio) : []),
  ].join("\n");
}

function describeVideo(video: Video, n: number): string[] {
  const { format, width, height, frames, fps, fieldBased } = video;
  return [
    `Time: ${clockTime(n, fps)} of ${clockTime(frames, fps)}`,
    `ColorSpace: ${format.name}, BitsPerComponent: ${format.bits}`,
    `Width:${String(width).padStart(4)} pixels, Height:${String(height).padStart(4)} pixels`,
    `Frames per second: ${(fps.num / fps.den).toFixed(4).padStart(7)} (${fps.num}/${fps.den})`,
    `FieldBased (Separated) Video: ${yesOrNo(fieldBased)}`,
    `Parity: ${video.parity(n) ? "Top" : "Bottom"} Field ${fieldBased ? "(Separated)" : "First"}`,
  ];
}

function describeAudio({ channels, sampleType, rate, samples, channelMask }: Audio): string[] {
  return [
    `Audio Channels: ${channels}`,
    `Sample Type: ${sampleType === "float" ? "Float 32" : `Integer ${Number.parseInt(sampleType, 10)}`} bit`,
    `Samples Per Second: ${String(rate).padStart(5)}`,
    `Audio length: ${samples} samples. ${clockTime(samples, { num: rate, den: 1 })}`,
    ...(channelMask === undefined ? [] : [`Channel mask: $${channelMask.toString(16).toUpperCase()}`]),
  ];
}

import { type Audio, clip, type Filter, type Video } from "@framefarm/core";
import { defineFunction, type Value } from "@framefarm/script";

/** `absent` is what AviSynth gives for a clip without the track. */
function ofVideo(name: string, summary: string, absent: Value, read: (video: Video) => Value): Filter {
  return defineFunction({
    name,
    summary,
    params: { clip: clip() },
    run: ({ clip }) => (clip.video ? read(clip.video) : absent),
  });
}

function ofAudio(name: string, summary: string, absent: Value, read: (audio: Audio) => Value): Filter {
  return defineFunction({
    name,
    summary,
    params: { clip: clip() },
    run: ({ clip }) => (clip.audio ? read(clip.audio) : absent),
  });
}

export const clipProperties: readonly Filter[] = [
  ofVideo("HasVideo", "Whether the clip has a picture.", false, () => true),
  ofVideo("Width", "The width in pixels.", 0n, ({ width }) => BigInt(width)),
  ofVideo("Height", "The height in pixels.", 0n, ({ height }) => BigInt(height)),
  ofVideo("FrameCount", "The number of frames.", 0n, ({ frames }) => BigInt(frames)),
  ofVideo("FrameRate", "Frames per second.", 0, ({ fps }) => fps.num / fps.den),
  ofVideo("FrameRateNumerator", "The frame rate's numerator.", 0n, ({ fps }) => BigInt(fps.num)),
  ofVideo("FrameRateDenominator", "The frame rate's denominator.", 0n, ({ fps }) => BigInt(fps.den)),
  ofVideo("PixelType", "The name of the pixel format.", "", ({ format }) => format.name),
  ofVideo("BitsPerComponent", "The bit depth; 32 for float.", 0n, ({ format }) => BigInt(format.bits)),
  ofAudio("HasAudio", "Whether the clip has sound.", false, () => true),
  ofAudio("AudioRate", "Samples per second.", 0n, ({ rate }) => BigInt(rate)),
  ofAudio("AudioChannels", "The number of channels.", 0n, ({ channels }) => BigInt(channels)),
  ofAudio("AudioLength", "The number of samples.", 0n, ({ samples }) => BigInt(samples)),
];

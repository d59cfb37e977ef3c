import type { Audio, Video } from "@framefarm/core";
import { Fault } from "@framefarm/script";

/** Counting each channel's. */
const MOST_SAMPLES = 2 ** 26;

/** Throws unless so many samples can be drawn on one frame. */
export function checkSoundSpan({ channels }: Audio, count: number, remedy: string = "raise the frame rate"): void {
  if (count * channels <= MOST_SAMPLES) return;
  throw new Fault(`one frame can show ${MOST_SAMPLES} samples of sound (got ${count * channels}); ${remedy}`);
}

export function samplesInFrame(video: Video, n: number, { rate }: Audio): number {
  return video.sampleAt(n + 1, rate) - video.sampleAt(n, rate);
}

/** `count` samples from the start of frame `n`, cut to 16 bits. */
export function soundAtFrame(video: Video, n: number, audio: Audio, count: number): Int16Array {
  checkSoundSpan(audio, count);
  const block = audio.read(video.sampleAt(n, audio.rate), count);
  if (block instanceof Int16Array) return block;
  if (block instanceof Uint8Array) return Int16Array.from(block, (sample) => (sample - 128) << 8);
  if (block instanceof Int32Array) return Int16Array.from(block, (sample) => sample >> 16);
  return Int16Array.from(block, (sample) => Math.max(-32768, Math.min(32767, sample * 32768)));
}

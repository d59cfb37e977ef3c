import { type Audio, type FilterCall, type Frame, isGlancing, Picture, type Video } from "@framefarm/core";
import { type TextPainter, textPainter } from "../text/overlay-text.ts";
import { terminalStyle } from "../text/terminal-style.ts";
import { PLAIN_STYLE } from "../text/text-style.ts";
import { lumaBox, OPAQUE, type ShadedBox, shading } from "./boxes.ts";
import { checkSoundSpan, samplesInFrame, soundAtFrame } from "./frame-sound.ts";

/** The decibels from the top of the frame to its bottom. */
const DEPTH = 96;
const LINES = 16;
const TEXT_HEIGHT = 20;
const NORMAL = { peak: { color: 0x5ad472, opacity: 128 }, rms: { color: 0x893a28, opacity: 128 } };
const CLIPPED = { peak: { color: 0x4e5ce9, opacity: 96 }, rms: { color: 0xd82c8e, opacity: 160 } };

/** In decibels below full scale. */
interface Loudness {
  readonly peak: number;
  readonly rms: number;
  readonly clipped: boolean;
}

/** A scale, and for each channel a bar and figures of the frame's peak and RMS level. */
export function withLevelMeters(video: Video, audio: Audio | undefined, call: FilterCall): Video {
  const { format, width, height } = video;
  const channels = audio?.channels ?? 0;
  if (audio) checkSoundSpan(audio, samplesInFrame(video, 0, audio));
  const slot = Math.min(60, 4 * Math.floor(width / (2 * channels + 1) / 4));
  const leftOf = (channel: number): number => (2 * channel + 1) * slot;
  const textAt = (x: number, middle: number): TextPainter => {
    const look = { font: "info_h", textColor: 0xfafafa, haloColor: 0xff000000, align: 7 };
    return textPainter(video, call, terminalStyle({ ...PLAIN_STYLE, ...look, x, y: middle - TEXT_HEIGHT / 2 }, video));
  };

  const rows = Array.from({ length: LINES }, (_, i) => Math.floor((height * i) / LINES));
  const labels = rows.flatMap((row, i) =>
    i % 2 === 0 ? { paint: textAt(0, row || TEXT_HEIGHT / 2), text: `${(-i * DEPTH) / LINES}dB`.padStart(5) } : [],
  );
  const dashes: ShadedBox[] = [];
  for (let x = slot - 16; x < 2 * channels * slot + 16; x += 4) {
    if (x % 16 === 0) dashes.push(...rows.map((row) => lumaBox(x, row, 4, 1, 200)));
  }
  const figures = Array.from({ length: channels }, (_, channel) => ({
    peak: textAt(leftOf(channel), height - 1.5 * TEXT_HEIGHT),
    rms: textAt(leftOf(channel), height - 0.5 * TEXT_HEIGHT),
  }));

  const barOf = ({ peak, rms, clipped }: Loudness, channel: number): ShadedBox[] => {
    const look = clipped ? CLIPPED : NORMAL;
    const column = { left: leftOf(channel) + 8, right: leftOf(channel) + slot, chromaOpacity: OPAQUE };
    const rowOf = (decibels: number): number => Math.floor((height * decibels) / DEPTH);
    return [
      { ...column, ...look.peak, top: rowOf(peak), bottom: rowOf(rms) },
      { ...column, ...look.rms, top: rowOf(rms), bottom: height },
    ];
  };
  const frame = (n: number): Frame => {
    if (isGlancing()) return video.frame(n);
    // At a constant rate, AviSynth+ measures as many samples in every frame as in the first.
    const sound = audio && soundAtFrame(video, n, audio, samplesInFrame(video, video.timing ? n : 0, audio));
    const meters = sound ? figures.map((paint, channel) => ({ paint, ...loudnessOf(sound, channel, channels) })) : [];
    const { picture, props } = labels.reduce((under, { paint, text }) => paint(under, text), video.frame(n));
    return meters.reduce<Frame>(
      (under, { paint, peak, rms }) => paint.rms(paint.peak(under, figureOf(peak)), figureOf(rms)),
      { picture: new Picture(shading(format, [...dashes, ...meters.flatMap(barOf)]), [picture]), props },
    );
  };
  return video.with({ frame });
}

function figureOf(decibels: number): string {
  return `${(-decibels).toFixed(2)}dB`.padStart(8);
}

function loudnessOf(sound: Int16Array, channel: number, channels: number): Loudness {
  let [most, sum] = [0, 0];
  for (let i = channel; i < sound.length; i += channels) {
    const power = (sound[i] ?? 0) ** 2;
    most = Math.max(most, power);
    sum += power;
  }
  const decibels = (power: number): number => (power > 0 ? 10 * Math.log10(2 ** 30 / power) : DEPTH);
  return {
    peak: decibels(most),
    rms: decibels(Math.floor((sum * channels) / sound.length)),
    clipped: most >= 32767 ** 2,
  };
}

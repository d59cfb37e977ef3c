import { type AudioClip, audioClip, type Clip, defineFilter, type Filter } from "@framefarm/core";
import { addon } from "@framefarm/native";
import { Fault, filePath, int, repeated } from "@framefarm/script";
import { fillFromBlocks, readFloats } from "./blocks.ts";

const BANDS = 18;
/** The note C2, in Hz. Each further band ends half an octave higher, and the last has no end. */
const FIRST_EDGE = 65.406392;
const DECIBELS = { min: -200, max: 200 } as const;
/** The taps on each side of the middle one. */
const REACH = 4095;
/** Kaiser's rule for 96 dB of attenuation. */
const BETA = 0.1102 * (96 - 8.7);
/** With the filter's reach, a power of two. */
const BLOCK = 2 ** 16 - 2 * REACH;

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > sum * 1e-16; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}

/** A staircase of gains is the top band's gain, and an ideal low-pass for each step down from it. */
function tapsFor(decibels: readonly number[], rate: number): Float32Array {
  const gain = (band: number): number => 10 ** ((decibels[band] ?? 0) / 20);
  const steps = Array.from({ length: BANDS - 1 }, (_, band) => ({
    width: Math.min(1, (2 * FIRST_EDGE * 2 ** (band / 2)) / rate),
    height: gain(band) - gain(band + 1),
  }));
  const middle = besselI0(BETA);
  return Float32Array.from({ length: 2 * REACH + 1 }, (_, i) => {
    const n = i - REACH;
    let tap = n === 0 ? gain(BANDS - 1) : 0;
    for (const { width, height } of steps)
      tap += height * (n === 0 ? width : Math.sin(Math.PI * n * width) / (Math.PI * n));
    return (tap * besselI0(BETA * Math.sqrt(1 - (n / REACH) ** 2))) / middle;
  });
}

function equalized(clip: AudioClip, decibels: readonly number[]): Clip {
  const audio = clip.audio.toFloat();
  let taps: Float32Array | undefined;
  const fill = fillFromBlocks(audio.channels, BLOCK, (index) => {
    taps ??= tapsFor(decibels, audio.rate);
    return addon().convolveSound(taps, audio.channels, readFloats(audio, index * BLOCK - REACH, BLOCK + 2 * REACH));
  });
  return clip.withAudio(audio.with({ fill }));
}

function presetGains(text: string): number[] {
  const words = text.trim().split(/\s+/, BANDS);
  const bad = words.find((word) => !/^[-+]?\d+$/.test(word) || Math.abs(Number(word)) > DECIBELS.max);
  if (bad === undefined) return words.map(Number);
  throw new Fault(
    `filename must name a file of whole numbers from ${DECIBELS.min} to ${DECIBELS.max} (found "${bad.slice(0, 20)}")`,
  );
}

export const superEq: readonly Filter[] = [
  defineFilter({
    name: "SuperEQ",
    summary:
      "An equalizer with gains in decibels for up to 18 bands: below 65 Hz, then half an octave each. The sound becomes float.",
    params: { clip: audioClip(), bands: repeated(int(DECIBELS)) },
    create: ({ clip, bands }) => {
      if (bands.length > BANDS) throw new Fault(`bands may hold ${BANDS} gains at most (got ${bands.length})`);
      return equalized(clip, bands);
    },
  }),
  defineFilter({
    name: "SuperEQ",
    summary: "The same, with the gains of a foobar2000 preset (.feq).",
    params: { clip: audioClip(), filename: filePath() },
    create: ({ clip, filename }, { host, folder }) =>
      equalized(clip, presetGains(host.files.readText(filename, folder).text)),
  }),
];

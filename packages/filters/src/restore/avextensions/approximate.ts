import { type Audio, audioClip, defineFilter } from "@framefarm/core";
import { bool, choice, int, optional } from "@framefarm/script";
import { fillFromBlocks, readFloats } from "../../sound/blocks.ts";
import { rewindable } from "../../sound/rewindable.ts";
import { type HalfWave, halfWavesOf, joined } from "./half-waves.ts";
import { unit } from "./rgb-params.ts";

const BLOCK = 16_384;

interface Shape {
  /** Sample `at` of the `length` from one peak to the next. */
  readonly direct: (from: number, to: number, at: number, length: number) => number;
  /** The share of a peak that is left, on the way from zero (0) to it (1). */
  readonly flank: (way: number) => number;
}

const SQUARE: Shape = { direct: (from, to, at, length) => (at < Math.floor(length / 2) ? from : to), flank: () => 1 };
const TRIANGLE: Shape = { direct: (from, to, at, length) => from + ((to - from) * at) / length, flank: (way) => way };
const SINE: Shape = {
  direct: (from, to, at, length) => from + (to - from) * Math.sin((Math.PI * at) / length / 2) ** 2,
  flank: (way) => Math.sin((Math.PI * way) / 2),
};
const SHAPES = {
  square: SQUARE,
  triangle: TRIANGLE,
  sine: SINE,
  tri: TRIANGLE,
  line: TRIANGLE,
  linear: TRIANGLE,
  sin: SINE,
};

export const aApproximate = defineFilter({
  name: "AApproximate",
  summary: "Distorts sound by drawing a plain waveform through its peaks.",
  params: {
    clip: audioClip(),
    waveform: optional(choice(["square", "triangle", "sine", "tri", "line", "linear", "sin"]), "square"),
    same_zeros: optional(bool(), true),
    tolerance: optional(unit, 0),
    absoluteness: optional(unit, 0),
    interpolation: optional(int(), 1),
    interpolate_samples: optional(int(), 0),
  },
  create: (args, { host }) => {
    const source = args.clip.audio.toFloat();
    const { channels, samples } = source;
    const shared = source.with({ fill: fillFromBlocks(channels, BLOCK, (i) => readFloats(source, i * BLOCK, BLOCK)) });
    const [most, longest] = [args.interpolation, args.interpolate_samples].map((n) => (n > 1 ? n : undefined));

    function* blocks(): Generator<Float32Array, never> {
      const pens = Array.from({ length: channels }, (_, channel) => {
        const waves = halfWavesOf(channelOf(shared, channel), args);
        const kept = most || longest ? joined(waves, most ?? Infinity, longest ?? Infinity) : waves;
        return penThrough(kept, samples, SHAPES[args.waveform], args.same_zeros);
      });
      for (let start = 0; ; start += BLOCK) {
        const block = new Float32Array(BLOCK * channels);
        const count = Math.min(BLOCK, samples - start);
        pens.forEach((pen, channel) => {
          for (let i = 0; i < count; i++) block[i * channels + channel] = pen(start + i);
        });
        yield block;
      }
    }
    const fill = fillFromBlocks(channels, BLOCK, rewindable(blocks, BLOCK * channels, host));
    return args.clip.withAudio(source.with({ fill }).convertedTo(args.clip.audio.sampleType));
  },
});

function* channelOf(audio: Audio, channel: number): Generator<Float32Array> {
  for (let start = 0; start < audio.samples; start += BLOCK) {
    const all = readFloats(audio, start, Math.min(BLOCK, audio.samples - start));
    const own = new Float32Array(all.length / audio.channels);
    for (let i = 0; i < own.length; i++) own[i] = all[i * audio.channels + channel] ?? 0;
    yield own;
  }
}

/** Gives the samples, in order, of a line from silence through the peaks to silence at `end`. */
function penThrough(waves: Iterator<HalfWave>, end: number, shape: Shape, sameZeros: boolean): (at: number) => number {
  let [from, fromAt, to, toAt] = [0, 0, 0, 0];
  let zeroAt: number | undefined;
  let begun = false;
  return (at) => {
    while (at >= toAt) {
      const next = waves.next();
      const wave = next.done ? undefined : next.value;
      [from, fromAt] = [to, toAt];
      [to, toAt] = wave ? [wave.sign * wave.peak, wave.peakAt] : [0, end];
      zeroAt = sameZeros && begun ? wave?.start : undefined;
      begun = true;
    }
    if (zeroAt === undefined) return shape.direct(from, to, at - fromAt, toAt - fromAt);
    if (at < zeroAt) return from * shape.flank((zeroAt - at) / (zeroAt - fromAt));
    return to * shape.flank((at - zeroAt) / (toAt - zeroAt));
  };
}

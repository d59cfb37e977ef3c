import {
  AUDIO_LIMITS,
  Audio,
  defineFilter,
  operation,
  Picture,
  type SampleBlock,
  usualChannelMask,
} from "@framefarm/core";
import { bool, choice, int, optional } from "@framefarm/script";
import { level, rgbClip } from "./rgb-params.ts";

/** From 0 at the bottom of a run to 1 at its top, for sample `at` of a period. */
type Sweep = (at: number, period: number) => number;

const sawtooth: Sweep = (at, period) => at / period;
const square: Sweep = (at, period) => (2 * at <= period ? 0 : 1);
const sine: Sweep = (at, period) => Math.sin((Math.PI * at) / period) ** 2;
const triangle: Sweep = (at, period) => Math.min(at, period - at) / (Math.floor(period / 2) || 1);
const SWEEPS = { triangle, sawtooth, square, sine, flat: () => 0.5, saw: sawtooth, sqr: square, sin: sine };

const length = int({ min: 1, max: 2 ** 31 - 1 });

export const aVideoToWaveform = defineFilter({
  name: "AVideoToWaveform",
  summary: "Replaces the sound by one whose waveform draws the dark parts of each RGB frame, column by column.",
  params: {
    clip: rgbClip,
    sample_rate: optional(int({ min: 0, max: AUDIO_LIMITS.rate })),
    channels: optional(int({ min: 0, max: AUDIO_LIMITS.channels })),
    channel_split: optional(bool(), true),
    pixel_sample_size: optional(length, 128),
    block_sample_size: optional(length, 4),
    block_sample_period: optional(length, 4),
    waveform: optional(choice(["triangle", "sawtooth", "square", "sine", "flat", "saw", "sqr", "sin"]), "triangle"),
    threshold_red: optional(level, 128),
    threshold_green: optional(level),
    threshold_blue: optional(level),
  },
  create: (args, { host, clock }) => {
    const { video, audio } = args.clip;
    const { width, height } = video;
    const { pixel_sample_size: perColumn, block_sample_size: perRun, block_sample_period: period } = args;
    const { threshold_red: red, threshold_green: green = red, threshold_blue: blue = green } = args;
    const channels = args.channels || (audio?.channels ?? 2);
    const bands = args.channel_split ? channels : 1;
    const sweep = SWEEPS[args.waveform];
    const findRuns = operation("darkRuns", () => ({ thresholds: [green, blue, red].map((t) => Math.max(t, 1)) }));
    // Frames that draw this sound compute pixels while they are planned.
    host.runTime.used = true;

    let last: { readonly n: number; readonly rows: Uint16Array } | undefined;
    const edgesOf = (column: number): Uint16Array => {
      const n = Math.floor(column / width);
      if (last?.n !== n) {
        const picture = new Picture(findRuns, [video.frame(n).picture]);
        const [bytes = new Uint8Array()] = clock.excusing(() => host.engine.peek(picture));
        last = { n, rows: new Uint16Array(bytes.buffer) };
      }
      const row = last.rows.subarray((column % width) * (height + 2));
      return row.subarray(1, 1 + (row[0] ?? 0));
    };

    const fill = (into: SampleBlock, start: number): void => {
      const end = start + into.length / channels;
      for (let column = Math.floor(start / perColumn); column * perColumn < end; column++) {
        const edges = edgesOf(column);
        const [from, to] = [Math.max(start, column * perColumn), Math.min(end, (column + 1) * perColumn)];
        for (let channel = 0; channel < channels; channel++) {
          const band = bands - 1 - (channel % bands);
          const runs = runsInBand(edges, height, band, bands);
          // An empty band rests on the side nearer to the middle of the picture.
          const rest = Math.sign(bands - 1 - 2 * band);
          for (let at = from; at < to; at++) {
            const run = runs[Math.floor(at / perRun) % (runs.length || 1)];
            into[(at - start) * channels + channel] = run ? run.low + run.span * sweep(at % period, period) : rest;
          }
        }
      }
    };
    const rate = args.sample_rate || (audio?.rate ?? 44_100);
    const samples = width * video.frames * perColumn;
    const channelMask = channels === audio?.channels ? audio.channelMask : usualChannelMask(channels);
    return args.clip.withAudio(new Audio({ rate, channels, channelMask, samples, sampleType: "float", fill }));
  },
});

/** The runs that touch one of the picture's horizontal bands, counted from the bottom, on that band's scale of -1 to 1. */
function runsInBand(edges: Uint16Array, height: number, band: number, bands: number): { low: number; span: number }[] {
  const scaled = (edge: number = 0): number => (2 * (edge * bands - band * height)) / height - 1;
  const runs = [];
  for (let i = 0; i < edges.length; i += 2) {
    const [low, high] = [Math.max(scaled(edges[i]), -1), Math.min(scaled(edges[i + 1]), 1)];
    if (low <= high) runs.push({ low, span: high - low });
  }
  return runs;
}

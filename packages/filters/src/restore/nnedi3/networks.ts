import type { PixelFormat } from "@framefarm/core";
import type { Nnedi, NnediPredictor, NnediPrescreener } from "@framefarm/native";
import { Fault } from "@framefarm/script";

/** NNEDI3's arguments of these names. */
export interface NetworkChoice {
  readonly nsize: number;
  readonly nns: number;
  readonly qual: number;
  readonly etype: number;
  readonly pscrn: number;
}

/** Columns and rows, by `nsize`. */
const WINDOWS = [
  [8, 6],
  [16, 6],
  [32, 6],
  [48, 6],
  [8, 4],
  [16, 4],
  [32, 4],
] as const;
const OLD_PRESCREENER = 252;
const NEW_PRESCREENER = 280;
const PRESCREENERS = OLD_PRESCREENER + 3 * NEW_PRESCREENER;
const GATES = 16;
const PANEL = 2 * GATES;
/** Far above any trained weight, and low enough that no sum overflows. */
const LARGEST_WEIGHT = 10_000;

const sum = (values: ArrayLike<number> & Iterable<number>): number => Array.from(values).reduce((a, b) => a + b, 0);
const series = <T>(length: number, item: (i: number) => T): T[] => Array.from({ length }, (_, i) => item(i));

function centred(values: readonly number[]): number[] {
  const mean = sum(values) / values.length;
  return values.map((value) => value - mean);
}

/** The networks were trained on 8-bit samples. */
const codeValue = ({ bits }: PixelFormat): number => (bits === 32 ? 1 / 255 : 2 ** (bits - 8));

function prescreener(stored: Float32Array, old: boolean, format: PixelFormat): NnediPrescreener {
  const weights: number[] = [];
  let start = 0;
  const layer = (inputs: number, place: (neuron: number, input: number) => number): void => {
    const neurons = series(4, (neuron) => {
      const row = series(inputs, (input) => stored[start + place(neuron, input)] ?? 0);
      return start > 0 ? row : centred(row).map((weight) => weight / (127.5 * codeValue(format)));
    });
    for (let input = 0; input < inputs; input++) weights.push(...neurons.map((row) => row[input] ?? 0));
    start += 4 * inputs + 4;
    weights.push(...stored.subarray(start - 4, start));
  };
  if (old) {
    for (const inputs of [48, 4, 8]) layer(inputs, (neuron, input) => neuron * inputs + input);
  } else {
    layer(64, (neuron, input) => 32 * (input >> 3) + 8 * neuron + (input & 7));
    layer(4, (neuron, input) => 4 * input + neuron);
  }
  return { span: old ? 1 : 4, weights: Float32Array.from(weights) };
}

interface Neuron {
  readonly weights: readonly number[];
  readonly bias: number;
  readonly scale: number;
}

/** In panels. Centring the weights stands in for subtracting each window's mean. */
function neuronsOf(stored: Float32Array, taps: number, count: number): Neuron[] {
  const rows = series(2 * count, (n) => centred(Array.from(stored.subarray(n * taps, (n + 1) * taps))));
  const biases = Array.from(stored.subarray(2 * count * taps));
  // What all gates share cancels in the softmax; without it their exponents stay small.
  const shared = series(taps, (tap) => sum(series(count, (n) => rows[n]?.[tap] ?? 0)) / count);
  const gateBiases = centred(biases.slice(0, count));
  return series(2 * count, (place) => {
    const n = GATES * Math.floor(place / PANEL) + (place % GATES);
    if (place % PANEL >= GATES) return { weights: rows[count + n] ?? [], bias: biases[count + n] ?? 0, scale: 1 };
    const weights = shared.map((part, tap) => (rows[n]?.[tap] ?? 0) - part);
    return { weights, bias: (gateBiases[n] ?? 0) * Math.LOG2E, scale: Math.LOG2E };
  });
}

/** Carries each rounding error on to the next weight, so that the integers also add up to 0. */
function quantised({ weights, bias, scale }: Neuron): Neuron {
  const step = Math.max(1e-9, ...weights.map(Math.abs)) / 32_766;
  let error = 0;
  const rounded = weights.map((weight) => {
    const whole = Math.round(weight / step + error);
    error += weight / step - whole;
    return whole;
  });
  return { weights: rounded, bias, scale: scale * step };
}

function predictor(stored: Float32Array, { nsize, nns, qual }: NetworkChoice, format: PixelFormat): NnediPredictor {
  const [columns, rows] = WINDOWS[nsize] ?? WINDOWS[0];
  const [taps, size] = [columns * rows, stored.length / qual];
  const exact = series(qual, (i) => neuronsOf(stored.subarray(i * size, (i + 1) * size), taps, GATES << nns)).flat();
  const neurons = format.bits === 8 ? exact.map(quantised) : exact;
  const weights = new (format.bits === 8 ? Int16Array : Float32Array)(neurons.length * taps);
  for (const [n, neuron] of neurons.entries()) {
    const first = (n - (n % PANEL)) * taps + (n % PANEL);
    for (let tap = 0; tap < taps; tap++) weights[first + tap * PANEL] = neuron.weights[tap] ?? 0;
  }
  const scales = Float32Array.from(neurons, ({ scale }) => scale);
  const biases = Float32Array.from(neurons, ({ bias }) => bias);
  return { columns, rows, networks: qual, weights, scales, biases, leastVariance: 2 ** -23 * codeValue(format) ** 2 };
}

/** After the prescreeners, the file has two networks for each `etype`, `nns` and `nsize`; the last varies fastest. */
function storedPredictor(file: Float32Array, { nsize, nns, qual, etype }: NetworkChoice): Float32Array {
  const sizes = series(5, (i) => WINDOWS.map(([columns, rows]) => (PANEL << i) * (columns * rows + 1))).flat();
  const index = nns * WINDOWS.length + nsize;
  const start = PRESCREENERS + 2 * (etype * sum(sizes) + sum(sizes.slice(0, index)));
  return file.subarray(start, start + qual * (sizes[index] ?? 0));
}

/** Checks the chosen part of the weights file now, and gives a function that lays it out for the kernel. */
export function chooseNetworks(
  file: Float32Array,
  choice: NetworkChoice,
  format: PixelFormat,
): () => Pick<Nnedi, "prescreener" | "predictor"> {
  const { pscrn } = choice;
  const stored = storedPredictor(file, choice);
  const isSound = (weight: number): boolean => Math.abs(weight) <= LARGEST_WEIGHT;
  if (!stored.every(isSound) || !file.subarray(0, PRESCREENERS).every(isSound))
    throw new Fault("nnedi3_weights.bin is damaged: it holds numbers that cannot be weights");
  const screen = file.subarray(pscrn < 2 ? 0 : OLD_PRESCREENER + (pscrn - 2) * NEW_PRESCREENER);
  return () => ({
    prescreener: pscrn === 0 ? undefined : prescreener(screen, pscrn === 1, format),
    predictor: predictor(stored, choice, format),
  });
}

import { Fault } from "@framefarm/script";

export type Fluctuation = (n: number) => number;

/** Each is given a phase from 0 up to 1. As in the plugin, the waves swing about the low end, by half the range. */
const SHAPES = new Map<string, (phase: number, power: number) => number>([
  ["none", () => 1],
  ["sine", (phase) => Math.sin(2 * Math.PI * phase) / 2],
  ["poly_loop", (phase, power) => phase ** power],
  ["poly_reverse", (phase, power) => (2 * Math.min(phase, 1 - phase)) ** power],
  [
    "poly_smooth",
    (phase, power) => {
      const crest = power % 2 === 0 ? 1 : 0;
      return (phase < 0.5 ? crest - (4 * phase - 1) ** power : (4 * phase - 3) ** power - crest) / 2;
    },
  ],
]);

const NAME = /^[bf]g_cs_(hue|saturation|value)_(min|max)$/;

/** Reads lines of `name: shape, period, offset, low, high, power`, with comments after a #. */
export function parseFluctuations(text: string): Map<string, Fluctuation> {
  const found = new Map<string, Fluctuation>();
  for (const written of text.split("\n")) {
    const line = written.replace(/#.*/s, "").replace(/\s/g, "").toLowerCase();
    if (line === "") continue;
    const fault = (needs: string): Fault => new Fault(`must give ${needs} (got "${written.trim()}")`);
    const [name = "", settings = ""] = line.split(":");
    if (!NAME.test(name)) throw fault("the name of a bg_cs_ or fg_cs_ parameter before each colon");
    const [word = "", ...rest] = settings.split(",");
    const shape = SHAPES.get(word);
    if (!shape) throw fault(`one of ${[...SHAPES.keys()].join(", ")} after each colon`);
    const numbers = rest.map(Number);
    const [period = 0, offset = 0, low = 0, high = 0, power = 1] = numbers;
    if (numbers.length > 5 || !numbers.every(Number.isFinite) || (period === 0 && word !== "none")) {
      throw fault("a period other than 0, then numbers for offset, low, high and power");
    }
    if (!Number.isInteger(power) || power < 0) throw fault("a whole power of 0 or more");
    found.set(name, (n) => {
      const turns = (n + offset) / period;
      return low + (high - low) * shape(turns - Math.floor(turns), power);
    });
  }
  return found;
}

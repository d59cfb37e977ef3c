import {
  type ArgumentsOf,
  bool,
  choice,
  Fault,
  float,
  inert,
  int,
  optional,
  type Param,
  refine,
  string,
} from "@framefarm/script";
import { NUMBER } from "../../expr/parser.ts";

const MODE_WORDS = new Map([
  ["none", 1],
  ["ignore", 1],
  ["copy", 2],
  ["copy first", 2],
  ["process", 3],
  ["copy second", 4],
  ["copy third", 5],
  ["copy fourth", 6],
]);

/** The number that Y, U, V and A would give for the same thing. */
function modeWord(): Param<number | undefined> {
  return refine(string(), (text) => {
    const word = text.trim().toLowerCase();
    if (word === "") return undefined;
    const mode = NUMBER.test(word) && Number(word) <= 0 ? Number(word) : MODE_WORDS.get(word);
    if (mode !== undefined) return mode;
    const words = [...MODE_WORDS.keys()].map((known) => `"${known}"`).join(", ");
    throw new Fault(`must be one of ${words}, or a number up to 0 (got "${text}")`);
  });
}

const planeMode = (fallback: number): Param<number> => optional(float({ max: 6 }), fallback);
const cpuSwitch = inert(bool(), "every CPU gives the same result");

/** What all filters take after their own parameters. */
export const SHARED_PARAMS = {
  Y: planeMode(3),
  U: planeMode(1),
  V: planeMode(1),
  chroma: optional(modeWord()),
  offX: optional(int({ min: 0 }), 0),
  offY: optional(int({ min: 0 }), 0),
  w: optional(int(), -1),
  h: optional(int(), -1),
  sse2: cpuSwitch,
  sse3: cpuSwitch,
  ssse3: cpuSwitch,
  sse4: cpuSwitch,
  avx: cpuSwitch,
  avx2: cpuSwitch,
  A: planeMode(1),
  alpha: optional(modeWord()),
  paramscale: optional(choice(["i8", "i10", "i12", "i14", "i16", "f32", "none", ""]), "i8"),
};

export const STACKABLE_PARAMS = { ...SHARED_PARAMS, stacked: optional(bool(), false) };

export type SharedArguments = ArgumentsOf<typeof SHARED_PARAMS> & { readonly stacked?: boolean };

/** The numbers in the argument `name`. None is above 32,767 in size. */
export function numbersIn(name: string, text: string, expected: string): number[] {
  const words = text.split(/[\s(),;]+/).filter(Boolean);
  const wrong = words.find((word) => !NUMBER.test(word) || Math.abs(Number(word)) > 32_767);
  if (wrong === undefined) return words.map(Number);
  throw new Fault(`${name} must be ${expected}, from -32767 to 32767 (got "${wrong}")`);
}

/** Nine weights, and perhaps a divisor. Integer samples take only their whole parts. */
export function matrixIn(
  name: string,
  text: string,
  expected: string,
  bits: number,
): { weights: number[]; divisor: number | undefined } {
  const numbers = numbersIn(name, text, expected).map((value) => (bits === 32 ? value : Math.trunc(value)));
  if (numbers.length < 9 || numbers.length > 10)
    throw new Fault(`${name} must be ${expected} (got ${numbers.length} numbers)`);
  return { weights: numbers.slice(0, 9), divisor: numbers[9] };
}

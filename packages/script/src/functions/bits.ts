import { type Builtin, defineFunction } from "../builtin.ts";
import { long, refine, repeated } from "../params.ts";
import type { Value } from "../values.ts";

/** Further names. Only those of the 32-bit functions go beyond the mnemonics of x86. */
const ALIASES: Readonly<Record<string, readonly string[]>> = {
  BitShl: ["BitSal", "BitLShift", "BitLShiftL", "BitLShiftA", "BitLShiftU", "BitLShiftS"],
  BitShl64: ["BitSal64"],
  BitShr: ["BitRShiftL", "BitRShiftU"],
  BitSar: ["BitRShiftA", "BitRShiftS"],
  BitRol: ["BitLRotate"],
  BitRor: ["BitRRotate"],
  BitChg: ["BitChange"],
  BitClr: ["BitClear"],
  BitTst: ["BitTest"],
};

function countOnes(word: bigint): bigint {
  return BigInt(word.toString(2).replaceAll("0", "").length);
}

function functionsOfWidth(bits: 32 | 64): Builtin[] {
  const width = BigInt(bits);
  const word = refine(long(), (value) => BigInt.asUintN(bits, value));
  // Like x86, which reads only the low bits of a count.
  const place = refine(long(), (value) => value & (width - 1n));
  const signed = (result: Value): Value => (typeof result === "bigint" ? BigInt.asIntN(bits, result) : result);
  const heading = (stem: string, what: string) => {
    const name = bits === 64 ? `${stem}64` : stem;
    return { name, aliases: ALIASES[name], summary: `${what}, on ${bits} bits.` };
  };
  const ofWords = (stem: string, what: string, compute: (a: bigint, b: bigint) => bigint): Builtin =>
    defineFunction({ ...heading(stem, what), params: { a: word, b: word }, run: ({ a, b }) => signed(compute(a, b)) });
  const atPlace = (stem: string, what: string, compute: (x: bigint, n: bigint) => Value): Builtin =>
    defineFunction({ ...heading(stem, what), params: { x: word, n: place }, run: ({ x, n }) => signed(compute(x, n)) });

  return [
    ofWords("BitAnd", "The bits set in both", (a, b) => a & b),
    ofWords("BitOr", "The bits set in either", (a, b) => a | b),
    ofWords("BitXor", "The bits set in only one", (a, b) => a ^ b),
    defineFunction({ ...heading("BitNot", "Flips every bit"), params: { x: word }, run: ({ x }) => signed(~x) }),
    atPlace("BitShl", "Shifts left", (x, n) => x << n),
    atPlace("BitShr", "Shifts right, filling with zeros", (x, n) => x >> n),
    atPlace("BitSar", "Shifts right, keeping the sign", (x, n) => BigInt.asIntN(bits, x) >> n),
    atPlace("BitRol", "Rotates left", (x, n) => (x << n) | (x >> (width - n))),
    atPlace("BitRor", "Rotates right", (x, n) => (x >> n) | (x << (width - n))),
    atPlace("BitChg", "Flips bit n", (x, n) => x ^ (1n << n)),
    atPlace("BitClr", "Clears bit n", (x, n) => x & ~(1n << n)),
    atPlace("BitSet", "Sets bit n", (x, n) => x | (1n << n)),
    atPlace("BitTst", "Whether bit n is set", (x, n) => (x & (1n << n)) !== 0n),
    defineFunction({
      ...heading("BitSetCount", "How many bits are set in all the values"),
      params: { values: repeated(word) },
      run: ({ values }) => values.reduce((sum, value) => sum + countOnes(value), 0n),
    }),
  ];
}

export const bitFunctions: readonly Builtin[] = [...functionsOfWidth(32), ...functionsOfWidth(64)];

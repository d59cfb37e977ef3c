// C's strtod and strtoull: they read as much of a string's start as makes a number, and give 0 if none does.

const ALL_ONES = 2n ** 64n - 1n;
/** Hexadecimal digits; far more than a double holds. */
const KEPT_DIGITS = 32;

function splitSign(text: string): { negative: boolean; rest: string } {
  const lead = /^[ \t-\r]*[+-]?/.exec(text)?.[0] ?? "";
  return { negative: lead.endsWith("-"), rest: text.slice(lead.length) };
}

function hexadecimalFloat(text: string): number | undefined {
  const [, whole = "", part = "", power = "0"] = /^0x([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?/i.exec(text) ?? [];
  if (whole === "" && part === "") return undefined;
  const digits = (whole + part).replace(/^0+/, "");
  if (digits === "") return 0;
  const kept = digits.slice(0, KEPT_DIGITS);
  const exponent = Number(power) + 4 * (digits.length - kept.length - part.length);
  // In two steps, as 2^exponent may be out of range when the product is not.
  return Number(`0x${kept}`) * 2 ** Math.floor(exponent / 2) * 2 ** Math.ceil(exponent / 2);
}

function magnitude(text: string): number | undefined {
  if (/^inf/i.test(text)) return Infinity;
  if (/^nan/i.test(text)) return NaN;
  return hexadecimalFloat(text) ?? (/^\.?\d/.test(text) ? Number.parseFloat(text) : undefined);
}

export function leadingFloat(text: string): number {
  const { negative, rest } = splitSign(text);
  const value = magnitude(rest);
  return value === undefined ? 0 : negative ? -value : value;
}

/** A number beyond 64 bits gives all ones, whatever its sign. */
export function leadingHexadecimal(text: string): bigint {
  const { negative, rest } = splitSign(text);
  const digits = /^(?:0x)?0*([\da-f]*)/i.exec(rest)?.[1] ?? "";
  if (digits.length > 16) return ALL_ONES;
  const value = BigInt(`0x0${digits}`);
  return negative ? -value : value;
}

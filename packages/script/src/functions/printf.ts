// C's printf for one double. JavaScript's own conversions round halves up, and stop at 100 digits and at 1e21.

import { Fault } from "../errors.ts";
import { checkStringLength } from "../values.ts";
import { StringBuilder } from "./string-builder.ts";

/** Every double is exact with this many decimals, so any further digit is 0. */
const EXACT_DECIMALS = 1074;

const DIRECTIVE = /%([-+ #0']*)(\d*)(?:\.(\d*))?l?(.?)/gsu;

/** `magnitude` × 10^`power`, rounded to the nearest integer and from a half to the even one. */
function scaledDigits(magnitude: number, power: number): string {
  let whole = magnitude;
  let halvings = 0n;
  for (; !Number.isInteger(whole); whole *= 2) halvings++;
  const num = BigInt(whole) * 10n ** BigInt(Math.max(power, 0));
  const den = (10n ** BigInt(Math.max(-power, 0))) << halvings;
  const below = num / den;
  const excess = 2n * (num % den) - den;
  return String(excess > 0n || (excess === 0n && below % 2n === 1n) ? below + 1n : below);
}

/** A number as written, but for the zeros at the end of its decimals that lie beyond EXACT_DECIMALS. */
interface Decimal {
  readonly whole: string;
  readonly decimals: string;
  readonly precision: number;
  readonly exponent?: number;
}

function fixed(magnitude: number, precision: number): Decimal {
  const places = Math.min(precision, EXACT_DECIMALS);
  const digits = scaledDigits(magnitude, places).padStart(places + 1, "0");
  const point = digits.length - places;
  return { whole: digits.slice(0, point), decimals: digits.slice(point), precision };
}

function scientific(magnitude: number, precision: number): Required<Decimal> {
  if (magnitude === 0) return { whole: "0", decimals: "", precision, exponent: 0 };
  const places = Math.min(precision, EXACT_DECIMALS);
  // The logarithm may be one too high just below a power of ten, and rounding may carry into another digit.
  for (let exponent = Math.floor(Math.log10(magnitude)) - 1; ; exponent++) {
    const digits = scaledDigits(magnitude, places - exponent);
    if (digits.length <= places + 1) return { whole: digits.charAt(0), decimals: digits.slice(1), precision, exponent };
  }
}

function general(magnitude: number, significant: number, keepZeros: boolean): Decimal {
  const short = scientific(magnitude, significant - 1);
  const { exponent } = short;
  const chosen = exponent >= -4 && exponent < significant ? fixed(magnitude, significant - 1 - exponent) : short;
  if (keepZeros) return chosen;
  const decimals = chosen.decimals.replace(/0+$/, "");
  return { ...chosen, decimals, precision: decimals.length };
}

function unsigned(magnitude: number, style: string, asked: number, alternate: boolean): string {
  if (!Number.isFinite(magnitude)) return Number.isNaN(magnitude) ? "nan" : "inf";
  const { whole, decimals, precision, exponent } =
    style === "g" ? general(magnitude, asked || 1, alternate) : (style === "e" ? scientific : fixed)(magnitude, asked);
  const point = precision > 0 || alternate ? "." : "";
  const power =
    exponent === undefined ? "" : `e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
  checkStringLength(whole.length + point.length + precision + power.length);
  return whole + point + decimals.padEnd(precision, "0") + power;
}

function convert(value: number, flags: string, width: number, precision: number, letter: string): string {
  const style = letter.toLowerCase();
  const lower = unsigned(Math.abs(value), style, precision, flags.includes("#"));
  const body = style === letter ? lower : lower.toUpperCase();
  // The NaN that x86 arithmetic makes has its sign bit set. JavaScript does not keep that bit, so all count as such.
  const negative = !(value >= 0) || Object.is(value, -0);
  const sign = negative ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
  checkStringLength(Math.max(width, sign.length + body.length));
  if (flags.includes("-")) return (sign + body).padEnd(width);
  if (flags.includes("0") && Number.isFinite(value)) return sign + body.padStart(width - sign.length, "0");
  return (sign + body).padStart(width);
}

/** Directives for which C would read an argument that is not there, such as %d or a second %f, are errors. */
export function printf(format: string, value: number): string {
  let used = false;
  return StringBuilder.replacing(format, DIRECTIVE, ([directive, flags = "", width, precision = "6", letter = ""]) => {
    if (letter === "%") return "%";
    if (!/[efg]/i.test(letter)) {
      throw new Fault(`format may use %f, %e, %g and %% (got "${directive.slice(0, 20)}"); for an integer, use %.0f`);
    }
    if (used) throw new Fault("format may show the number only once");
    used = true;
    return convert(value, flags, Number(width), Number(precision), letter);
  });
}

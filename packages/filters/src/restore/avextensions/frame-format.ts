import { Fault } from "@framefarm/script";

const DIRECTIVE = /%([-+ #0]*)(\d*)(?:\.(\d*))?l?(.?)/gsu;
const RADIXES: Readonly<Record<string, number>> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16 };
const WIDEST = 1000;

/** What C's printf makes of `format` and one number that is not negative. What would need another is an error. */
export function formatFrameNumber(format: string, n: number): string {
  let used = false;
  const convert = (directive: string, flags: string, width: string, precision: string | undefined, letter: string) => {
    if (letter === "%") return "%";
    const radix = RADIXES[letter];
    if (!radix) throw new Fault(`text may use %d, %i, %u, %o, %x, %X and %% (got "${directive.slice(0, 20)}")`);
    if (used) throw new Fault("text may show the frame number only once");
    used = true;
    const [columns, least] = [Number(width), Number(precision ?? 1)];
    if (Math.max(columns, least) > WIDEST) throw new Fault(`text may pad the frame number to ${WIDEST} characters`);

    const digits = (n === 0 ? "" : n.toString(radix)).padStart(least, "0");
    const prefix = prefixOf(letter, flags, n, digits);
    const zeros = flags.includes("0") && !flags.includes("-") && precision === undefined;
    const number = prefix + digits.padStart(zeros ? columns - prefix.length : 0, "0");
    const padded = flags.includes("-") ? number.padEnd(columns) : number.padStart(columns);
    return letter === "X" ? padded.toUpperCase() : padded;
  };
  return format.replace(DIRECTIVE, convert);
}

function prefixOf(letter: string, flags: string, n: number, digits: string): string {
  if (letter === "d" || letter === "i") return ["+", " "].find((sign) => flags.includes(sign)) ?? "";
  if (letter === "u" || !flags.includes("#")) return "";
  if (letter === "o") return digits.startsWith("0") ? "" : "0";
  return n === 0 ? "" : "0x";
}

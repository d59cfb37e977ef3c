import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/** Loaded on first use, as most scripts are UTF-8. Node's own decoder reads 1252 as Latin-1 in some releases. */
const iconv = (): typeof import("iconv-lite") => require("iconv-lite");

export interface DecodedText {
  readonly text: string;
  /** The code page, if it had to be guessed and could change what the script does. */
  readonly guessed?: string;
}

export function isKnownEncoding(name: string): boolean {
  return /^[\w-]+$/.test(name) && !/^(hex|base64|binary|_)/i.test(name) && iconv().encodingExists(name);
}

/**
 * A byte-order mark decides, then the look of UTF-16, then valid UTF-8. What is left is in the code page `legacy`
 * or, without one, in that under which most of the script's strings name a file that `exists`.
 */
export function decodeText(
  bytes: Buffer,
  legacy: string | undefined,
  exists: (written: string) => boolean,
): DecodedText {
  const wide = utf16Order(bytes);
  if (wide) return { text: new TextDecoder(wide).decode(bytes) };
  if (isUtf8(bytes) || bytes.toString("hex", 0, 3) === "efbbbf") return { text: new TextDecoder().decode(bytes) };
  if (legacy !== undefined) return { text: iconv().decode(bytes, legacy) };

  const readings = likelyCodePages(bytes).map((name) => {
    const text = iconv().decode(bytes, name);
    const strings = [...text.replace(/^[ \t]*#.*/gm, "").matchAll(/"([^"\r\n]*)"/g)].map(([, inside = ""]) => inside);
    const doubtful = [...new Set(strings)].filter((string) => /[^\t -~]/.test(string));
    return { name, text, doubtful: doubtful.length, found: doubtful.filter(exists).length };
  });
  const best = readings.reduce((a, b) => (b.found > a.found ? b : a));
  return { text: best.text, guessed: best.found === 0 && best.doubtful > 0 ? best.name : undefined };
}

/** Without a mark, UTF-16 shows by the zero bytes in its Latin letters. */
function utf16Order(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  const mark = bytes.toString("hex", 0, 2);
  const start = bytes.subarray(0, 2000);
  const zeros = (parity: number): boolean =>
    start.filter((byte, i) => i % 2 === parity && byte === 0).length > start.length / 8;
  if (mark === "fffe" || mark === "feff") return mark === "fffe" ? "utf-16le" : "utf-16be";
  return zeros(1) ? "utf-16le" : zeros(0) ? "utf-16be" : undefined;
}

/** Most likely first. Western text has its special letters one by one, and Russian and Japanese have runs of them. */
function likelyCodePages(bytes: Buffer): string[] {
  const latin = bytes.toString("latin1");
  const count = (text: string, pattern: RegExp): number => text.match(pattern)?.join("").length ?? 0;
  const inRuns = count(latin, /[\xc0-\xff\xa8\xb8]{3,}/g) > count(latin, /[\x80-\xff]/g) / 2;
  const alphabets = inRuns ? ["windows-1251", "windows-1252"] : ["windows-1252", "windows-1251"];
  const japanese = iconv().decode(bytes, "shift_jis");
  // Shift-JIS has lead bytes where the other two have only punctuation.
  const plausible =
    !japanese.includes("\ufffd") && /[\x81-\x9f]/.test(latin) && /[\u3041-\u30ff]|[\u4e00-\u9fff]{2}/.test(japanese);
  return plausible ? ["shift_jis", ...alphabets] : [...alphabets, "shift_jis"];
}

// The project file that DGIndex and D2V Witch write: a list of files, settings, and a line for each GOP.

import { type Fraction, fraction } from "@framefarm/core";
import { Fault, type Source } from "@framefarm/script";
import type { PulldownFlags } from "../pulldown.ts";

export const FieldOperation = { honour: 0, film: 1, ignore: 2 } as const;
export const PictureType = { I: 1, P: 2, B: 3 } as const;

/** An I-frame and the frames stored after it, up to the next. */
export interface Gop {
  readonly number: number;
  /** In the project file, for messages. */
  readonly line: number;
  readonly closed: boolean;
  readonly matrix: number;
  readonly file: number;
  readonly position: number;
  /** I-frames before this one that have the same position. */
  readonly skip: number;
  /** Its range of the project's `pictures`. */
  readonly first: number;
  readonly length: number;
}

export interface CodedPicture extends PulldownFlags {
  readonly gop: Gop;
  readonly type: number;
  readonly progressive: boolean;
}

export interface Project {
  readonly name: string;
  readonly files: readonly [string, ...string[]];
  /** Of the video in a transport stream. */
  readonly pid: number | undefined;
  readonly mpeg1: boolean;
  /** Whether RGB is to have the full range. */
  readonly expandsRange: boolean;
  readonly luminance: { readonly gamma: number; readonly offset: number };
  readonly clipping: { readonly left: number; readonly right: number; readonly top: number; readonly bottom: number };
  readonly displayAspect: Fraction;
  readonly width: number;
  readonly height: number;
  readonly fieldOperation: number;
  /** After the field operation. */
  readonly fps: Fraction;
  readonly gops: readonly [Gop, ...Gop[]];
  /** In the order of display. */
  readonly pictures: readonly [CodedPicture, ...CodedPicture[]];
}

const VERSION = "16";
const TRANSPORT_STREAM = 2;
const POSITIVE = "([1-9]\\d{0,8})";

export function parseProject({ name, text }: Source): Project {
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
  const version = /^(?:DGIndex|DVD2AVI)ProjectFile(\d*)/.exec(lines[0] ?? "")?.[1];
  if (version === undefined) throw new Fault(`"${name}" is not a DGIndex project`);
  if (version !== VERSION) {
    const remedy = version === "42" ? "it indexes H.264; use FFVideoSource" : "index the video again with DGIndex 1.5";
    throw new Fault(`"${name}" is a project of version ${version || 0}, not ${VERSION}: ${remedy}`);
  }
  const count = /^\d+$/.test(lines[1] ?? "") ? Number(lines[1]) : 0;
  const [file, ...more] = lines.slice(2, 2 + count);
  if (!file || more.includes("") || more.length + 1 < count) throw damaged(name, 2, "this is not the number of files");
  let body = 2 + count;
  while (/^$|=/.test(lines[body] ?? "end")) body++;
  const settings = parseSettings(name, lines.slice(0, body), 2 + count);
  return { name, files: [file, ...more], ...settings, ...parseGops(name, lines, body, count) };
}

function damaged(name: string, line: number, problem: string): Fault {
  return new Fault(`"${name}" is damaged at line ${line}: ${problem}; index the video again`);
}

type Settings = Omit<Project, "name" | "files" | "gops" | "pictures">;

function parseSettings(name: string, lines: readonly string[], from: number): Settings {
  const setting = (key: string, pattern: string): string[] => {
    const at = lines.findIndex((line, i) => i >= from && line.startsWith(`${key}=`));
    if (at < 0) throw damaged(name, lines.length, `the settings end without ${key}`);
    const match = new RegExp(`^${key}=(?:${pattern})$`, "i").exec(lines[at] ?? "");
    if (!match) throw damaged(name, at + 1, `${key} cannot have this value`);
    return match.slice(1);
  };
  const numbers = (key: string, pattern: string): number[] => setting(key, pattern).map(Number);

  const transport = numbers("Stream_Type", "([0-3])")[0] === TRANSPORT_STREAM;
  const [gamma = 0, offset = 0] = numbers("Luminance_Filter", "(-?\\d{1,4}),(-?\\d{1,4})");
  const [left = 0, right = 0, top = 0, bottom = 0] = numbers("Clipping", "(\\d+),(\\d+),(\\d+),(\\d+)");
  const [width = 1, height = 1] = numbers("Picture_Size", `${POSITIVE}x${POSITIVE}`);
  const [num = 1, den = 1] = numbers("Frame_Rate", `\\d+ \\(${POSITIVE}/${POSITIVE}\\)`);
  return {
    pid: transport ? Number(`0x${setting("MPEG2_Transport_PID", "([\\da-f]{1,4}),.*")[0]}`) : undefined,
    mpeg1: numbers("MPEG_Type", "([12])")[0] === 1,
    expandsRange: numbers("YUVRGB_Scale", "([01])")[0] === 1,
    luminance: { gamma, offset },
    clipping: { left, right, top, bottom },
    displayAspect: displayAspect(setting("Aspect_Ratio", "(.*)")[0] ?? "", width, height),
    width,
    height,
    fieldOperation: numbers("Field_Operation", "([0-2])")[0] ?? FieldOperation.honour,
    fps: fraction(num, den),
  };
}

/** DGIndex writes "1:1" for square samples, a lone number for MPEG-1's sample height ÷ width, and nothing if unknown. */
function displayAspect(written: string, width: number, height: number): Fraction {
  const [, across = 0, down = 0] = /^(\d{1,5}(?:\.\d+)?)(?::(\d{1,5}))?/.exec(written)?.map(Number) ?? [];
  const scaled = Math.round(across * 10_000);
  if (scaled === 0 || across === down) return fraction(width, height);
  return down > 0 ? fraction(scaled, down * 10_000) : fraction(width * 10_000, BigInt(height) * BigInt(scaled));
}

/** Flags, matrix, file, position, skip, VOB id and cell id; then a byte of flags for each picture. */
const GOP_LINE = /^([89a-f][\da-f]{2}) +(\d{1,3}) +(\d+) +(\d{1,15}) +(\d+) +\d+ +\d+ +([\da-f ]+)$/i;
const END_MARK = 0xff;

function parseGops(
  name: string,
  lines: readonly string[],
  from: number,
  files: number,
): Pick<Project, "gops" | "pictures"> {
  const gops: Gop[] = [];
  const pictures: CodedPicture[] = [];
  for (let line = from + 1, ended = false; !ended; line++) {
    const written = lines[line - 1];
    if (!written) throw damaged(name, line, "the list of frames stops without its end mark");
    if (written === "ff") break;
    const [, info = "", ...fields] = GOP_LINE.exec(written) ?? [];
    const [matrix = 0, file = 0, position = 0, skip = 0] = fields.map(Number);
    const flags = (fields[4]?.split(/ +/) ?? []).map((byte) => Number.parseInt(byte, 16));
    ended = flags.at(-1) === END_MARK;
    if (ended) flags.pop();
    if (flags.length === 0 || flags.some((byte) => byte >= END_MARK || (byte & 0x30) === 0)) {
      throw damaged(name, line, "this does not describe a GOP");
    }
    if (file >= files) throw damaged(name, line, `there is no file number ${file}`);
    const bits = Number.parseInt(info, 16);
    const place = { number: gops.length, line, file, position, skip, first: pictures.length, length: flags.length };
    const gop = { ...place, matrix, closed: (bits & 0x400) !== 0 };
    gops.push(gop);
    for (const byte of flags) {
      pictures.push({
        gop,
        type: (byte >> 4) & 3,
        progressive: (byte & 0x40) !== 0,
        topFieldFirst: (byte & 2) !== 0,
        repeatsField: (byte & 1) !== 0,
        progressiveSequence: (bits & 0x200) !== 0,
      });
    }
  }
  const [[gop], [picture]] = [gops, pictures];
  if (!gop || !picture) throw damaged(name, from + 1, "it lists no frames");
  return { gops: [gop, ...gops.slice(1)], pictures: [picture, ...pictures.slice(1)] };
}

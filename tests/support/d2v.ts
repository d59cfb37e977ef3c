// MPEG streams with repeat flags, and DGIndex projects for them, from a scan of their bytes that does not use libav.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ffmpeg } from "./ffmpeg.ts";

export const StreamType = { elementary: 0, program: 1, transport: 2 };

/** The runs of video bytes in a file, each with the position of the pack or packet that holds it. */
function* payloads(bytes, type, pid) {
  if (type === StreamType.elementary) yield { from: 0, to: bytes.length };
  for (let at = 0, unit = 0; type === StreamType.program && at + 6 < bytes.length; ) {
    if (bytes[at + 3] === 0xba) {
      unit = at;
      at += 14 + (bytes[at + 13] & 7);
      continue;
    }
    const to = at + 6 + bytes.readUInt16BE(at + 4);
    if (bytes[at + 3] === 0xe0) yield { unit, from: at + 9 + bytes[at + 8], to };
    at = to;
  }
  for (let unit = 0; type === StreamType.transport && unit < bytes.length; unit += 188) {
    if ((bytes.readUInt16BE(unit + 1) & 0x1fff) !== pid) continue;
    const body = unit + 4 + (bytes[unit + 3] & 0x20 ? 1 + bytes[unit + 4] : 0);
    yield { unit, from: bytes[unit + 1] & 0x40 ? body + 9 + bytes[body + 8] : body, to: unit + 188 };
  }
}

/** The GOPs of a stream, with their pictures in the order of display. `extension` finds bytes to be changed. */
export function scan(bytes, type, pid) {
  const places = [];
  for (const { unit, from, to } of payloads(bytes, type, pid)) {
    for (let at = from; at < to; at++) places.push({ at, unit: unit ?? at });
  }
  const video = Buffer.from(places.map(({ at }) => bytes[at]));
  const gops = [];
  let picture;
  const startCode = Buffer.from([0, 0, 1]);
  for (let i = video.indexOf(startCode); i >= 0; i = video.indexOf(startCode, i + 3)) {
    const [code, start, gop] = [video[i + 3], i + 4, gops.at(-1)];
    const extension = (offset) => places[start + offset].at;
    if (code === 0xb3) gops.push({ position: places[i].unit, pictures: [] });
    if (code === 0xb8) gop.closed = (video[start + 3] & 0x40) !== 0;
    if (code === 0xb5 && video[start] >> 4 === 1) gop.extension = extension;
    if (code === 0xb5 && video[start] >> 4 === 8) picture.extension = extension;
    // The quantiser of the first slice, on MPEG-2's linear scale.
    if (code === 1) picture.scale = 2 * (video[start] >> 3);
    if (code >= 1 && code <= 0xaf) picture.slices.push(extension(-1));
    if (code === 0) {
      picture = { type: (video[start + 1] >> 3) & 7, slices: [] };
      gop.pictures[video.readUInt16BE(start) >> 6] = picture;
    }
  }
  return gops;
}

/** Marks the sequence as interlaced, and has picture n repeat a field if `repeats(n)`. */
export function setRepeats(bytes, gops, repeats, topFirst = true) {
  let top = topFirst;
  for (const { extension } of gops) bytes[extension(1)] &= ~0x08;
  for (const [n, { extension }] of gops.flatMap(({ pictures }) => pictures).entries()) {
    bytes[extension(3)] = (bytes[extension(3)] & ~0x82) | (top ? 0x80 : 0) | (repeats(n) ? 2 : 0);
    if (repeats(n)) top = !top;
  }
}

/** `parts` are pairs of a name and the byte at which that file starts. */
export function projectText(bytes, gops, { type, pid, parts, size = "96x64", settings = {} }) {
  const all = {
    Stream_Type: type,
    ...(pid && { MPEG2_Transport_PID: `${pid.toString(16)},0,0`, Transport_Packet_Size: 188 }),
    MPEG_Type: gops[0].extension ? 2 : 1,
    iDCT_Algorithm: 6,
    YUVRGB_Scale: 1,
    Luminance_Filter: "0,0",
    Clipping: "0,0,0,0",
    Aspect_Ratio: "16:9",
    Picture_Size: size,
    Field_Operation: 0,
    Frame_Rate: "29970 (30000/1001)",
    Location: "0,0,0,0",
    ...settings,
  };
  const lines = gops.map(({ position, closed, extension, pictures }, g) => {
    const file = parts.findLastIndex(([, start]) => start <= position);
    const info = 0x900 | (closed ? 0x400 : 0) | (!extension || bytes[extension(1)] & 0x08 ? 0x200 : 0);
    const skip = gops.slice(0, g).filter((gop) => gop.position === position).length;
    const flags = pictures.map(({ type, extension }, n) => {
      const alone = closed || n >= pictures.findIndex((picture) => picture.type === 1);
      const [fields, frame] = extension ? [bytes[extension(3)], bytes[extension(4)]] : [0x80, 0x80];
      return (alone ? 0x80 : 0) | ((frame & 0x80) >> 1) | (type << 4) | ((fields & 0x80) >> 6) | ((fields & 2) >> 1);
    });
    const hex = (value) => value.toString(16);
    return [hex(info), 5, file, position - parts[file][1], skip, 1, 1, ...flags.map(hex)].join(" ");
  });
  const header = ["DGIndexProjectFile16", parts.length, ...parts.map(([name]) => name), ""];
  const body = [...Object.entries(all).map((pair) => pair.join("=")), "", ...lines];
  return `${[...header, ...body].join("\r\n")} ff\r\n\r\nFINISHED  100.00% FILM\r\n`;
}

/** Encodes 48 pictures with open GOPs as `name`, and gives its bytes and its GOPs. */
export function makeStream(folder, name, { type, pid, options, repeats, topFirst, size = "96x64" }) {
  const inputs = `-f lavfi -i testsrc2=s=${size}:r=30000/1001,trim=end_frame=48,noise=alls=12:allf=t`;
  ffmpeg(folder, `${inputs} ${options} -g 12 -bf 2 -sc_threshold 1000000000 ${name}`);
  const bytes = readFileSync(join(folder, name));
  const gops = scan(bytes, type, pid);
  if (repeats) setRepeats(bytes, gops, repeats, topFirst);
  writeFileSync(join(folder, name), bytes);
  return { bytes, gops };
}

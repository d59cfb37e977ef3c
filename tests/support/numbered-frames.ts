import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ffmpeg } from "./ffmpeg.ts";
import { withScript } from "./scripts.ts";

/** An ffmpeg input whose frame n has luma 16 + 8n; more filters may follow after a comma. */
export const numbered = (frames, rate = 25) =>
  `-f lavfi -i color=s=32x32:r=${rate},trim=end_frame=${frames},geq=16+8*N:128:128`;

/** For each frame of a script's result, the number of the picture that its row comes from. */
export const numbersShown = (text, options, row = 0) =>
  withScript(
    text,
    ({ video, planes }) =>
      Array.from({ length: video.frames }, (_, n) => Math.round((planes(n)[0][row * video.width] - 16) / 8)),
    options,
  );

/** Ten numbered frames at 0, 40, 80, 120, 160, 200, 300, 400, 500 and 600 ms. */
export function makeVariableRate(folder, name) {
  const times = "settb=1/1000,setpts=40*N+60*max(N-5\\,0)";
  ffmpeg(folder, `${numbered(10)},${times} -fps_mode passthrough -enc_time_base 1/1000 -c:v ffv1 ${name}`);
}

/** Eight numbered MPEG-2 pictures, flagged to be shown for 3, 2, 3, 2… fields, top field first. */
export function makeSoftTelecine(folder, name) {
  ffmpeg(folder, `${numbered(8, "30000/1001")} -c:v mpeg2video -q:v 1 -flags +ilme -f mpeg2video ${name}`);
  const bytes = readFileSync(join(folder, name));
  const extension = Buffer.from([0, 0, 1, 0xb5]);
  for (let at = bytes.indexOf(extension), n = 0; at >= 0; at = bytes.indexOf(extension, at + 4)) {
    // ISO 13818-2, 6.2.3.1: the picture coding extension.
    if (bytes[at + 4] >> 4 !== 8) continue;
    const [topFieldFirst, repeatFirstField] = [n % 4 === 0 || n % 4 === 3 ? 0x80 : 0, n % 2 === 0 ? 2 : 0];
    bytes[at + 7] = (bytes[at + 7] & ~0x82) | topFieldFirst | repeatFirstField;
    // progressive_frame, without which a field may not be repeated.
    bytes[at + 8] |= 0x80;
    n++;
  }
  writeFileSync(join(folder, name), bytes);
}

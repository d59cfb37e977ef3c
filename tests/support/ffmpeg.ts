import { execFileSync, spawnSync } from "node:child_process";

const BIG = { maxBuffer: 2 ** 30 };

/** Runs ffmpeg on words separated by spaces, and returns its standard output. */
export function ffmpeg(cwd, words) {
  return execFileSync("ffmpeg", ["-nostdin", "-v", "error", "-y", ...words.split(" ")], { cwd, ...BIG });
}

/** Every picture of a linear decode, without padding. */
export function decodedFrames(cwd, name, format = "") {
  return ffmpeg(cwd, `-i ${name} -map 0:v:0 -fps_mode passthrough ${format && `-pix_fmt ${format} `}-f rawvideo -`);
}

/** What ffmpeg warns about while decoding all of a file. */
export function decodeWarnings(cwd, name, ...more) {
  return spawnSync("ffmpeg", ["-nostdin", "-v", "warning", "-i", name, ...more, "-f", "null", "-"], {
    cwd,
    encoding: "utf8",
  }).stderr;
}

export function probe(cwd, name, ...more) {
  const args = ["-v", "error", "-count_frames", "-show_streams", "-show_format", "-of", "json", ...more, name];
  const result = JSON.parse(execFileSync("ffprobe", args, { cwd, encoding: "utf8", ...BIG }));
  const of = (type) => result.streams.find((stream) => stream.codec_type === type);
  return { ...result, video: of("video"), audio: of("audio") };
}

/** Four seconds of a moving pattern at 24000/1001 with B-frames, and a rising tone. */
export function makeClip(cwd, name = "clip.mp4") {
  const inputs =
    "-f lavfi -i testsrc2=s=160x96:r=24000/1001:d=4 -f lavfi -i aevalsrc=sin(2*PI*(200+100*t)*t)/2:s=48000:d=4";
  ffmpeg(
    cwd,
    `${inputs} -c:v libx264 -preset veryfast -g 20 -bf 3 -colorspace bt709 -color_primaries bt709 -c:a aac ${name}`,
  );
}

/** In decibels, between two runs of 8-bit samples. */
export function psnr(a, b) {
  if (a.length !== b.length) throw new Error(`${a.length} samples against ${b.length}`);
  const squares = a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0);
  return 10 * Math.log10((255 ** 2 * a.length) / squares);
}

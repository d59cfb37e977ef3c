import { execFileSync } from "node:child_process";
import { existsSync, statSync, writeFileSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** @typedef {{ name: string, script: string, sceneStarts?: number[] }} Case */

export const USUAL_FOOTAGE = [
  fileURLToPath(new URL("../../shared/footage/cockatoo.mp4", import.meta.url)),
  "/usr/share/doc/opencv-doc/examples/data/vtest.avi",
  "/usr/share/doc/opencv-doc/examples/data/Megamind.avi",
  "/usr/share/forensics-samples/original-files/movie2/movie-hello.mp4",
].filter((path) => existsSync(path));

/** In frames. The long ones need cuts within them. */
const SHOTS = [150, 61, 233, 97, 410, 44, 180, 129, 800, 75];

/**
 * Scales the footage, and writes scripts of `frames` frames: each clip as one long take, played forwards and backwards
 * in turn, and a film that is cut together from all.
 * @param {string[]} paths @param {string} folder @param {{ width: number, height: number, frames: number }} size
 * @returns {Case[]}
 */
export function prepareCases(paths, folder, { width, height, frames }) {
  /** @param {string} name @param {string} text */
  const write = (name, text) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const takes = paths.map((path, i) => {
    const filters = `scale=${width}:${height},setsar=1,format=yuv420p,setpts=N*1001/24000/TB`;
    const scaled = join(folder, `${i}.y4m`);
    const words = ["-an", "-vf", filters, "-r", "24000/1001", "-frames:v", String(frames), scaled];
    execFileSync("ffmpeg", ["-nostdin", "-v", "error", "-i", path, ...words]);
    const turns = Math.ceil((frames * width * height * 1.5) / statSync(scaled).size);
    const text = `c = FFVideoSource("${i}.y4m")\n(c ++ c.Reverse()).Loop(${turns}).Trim(0, length=${frames})`;
    return { name: basename(path, extname(path)), script: write(`${i}.avs`, text) };
  });

  const shots = [];
  const sceneStarts = [];
  for (let at = 0, i = 0; at < frames; i++) {
    const length = Math.min(SHOTS[i % SHOTS.length] ?? 1, frames - at);
    shots.push(`take${i % takes.length}.Trim(${at}, length=${length})`);
    sceneStarts.push(at);
    at += length;
  }
  const imports = takes.map((_, i) => `take${i} = Import("${i}.avs")\n`).join("");
  const script = write("film.avs", imports + shots.join(" ++ "));
  const films = [
    { name: "film, scenes known", script, sceneStarts },
    { name: "film, scenes unknown", script },
  ];
  return takes.length > 1 ? [...takes, ...films] : takes;
}
